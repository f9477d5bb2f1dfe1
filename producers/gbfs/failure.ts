interface FailureDetails {
  /**
   * True if the address seems right, but its server has a problem. Waiting may help, and changing the address will not.
   */
  readonly temporary?: boolean;
  /** The HTTP status, if there was one. */
  readonly status?: number | null;
  /** The `Retry-After` header. */
  readonly retryAfter?: string | null;
}

/** A failure with a message of our own. Messages from a library or the server may quote the URL, which may hold a key. */
export class FeedFailure extends Error {
  readonly temporary: boolean;
  readonly status: number | null;
  readonly retryAfter: string | null;

  constructor(reason: string, { temporary = false, status = null, retryAfter = null }: FailureDetails = {}) {
    super(reason);
    this.temporary = temporary;
    this.status = status;
    this.retryAfter = retryAfter;
  }
}
