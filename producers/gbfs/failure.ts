interface Details {
  /** The address answered, or could have, but its server is in trouble. Waiting may mend that; retyping will not. */
  readonly temporary?: boolean;
  /** The HTTP status, if there was one. */
  readonly status?: number | null;
  /** The `Retry-After` header. */
  readonly retryAfter?: string | null;
}

/** A failure in our own words. Those of `fetch` and of the server may quote the URL, and with it a key. */
export class FeedFailure extends Error {
  readonly temporary: boolean;
  readonly status: number | null;
  readonly retryAfter: string | null;

  constructor(reason: string, { temporary = false, status = null, retryAfter = null }: Details = {}) {
    super(reason);
    this.temporary = temporary;
    this.status = status;
    this.retryAfter = retryAfter;
  }
}
