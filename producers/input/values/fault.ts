/**
 * Thrown for an impossible value, and caught by the reader of the row. The reason names the field but never the value,
 * so that equal faults can be counted together. This is not an `Error`, because a stack trace costs more than reading
 * the row.
 */
export class Fault {
  constructor(readonly reason: string) {}
}

export function reasonOf(thrown: unknown): string {
  if (thrown instanceof Fault) return thrown.reason;
  throw thrown;
}
