/**
 * Thrown for an impossible value, and caught at its row. The reason names the field and never the value, so that like
 * faults can be counted together. Not an Error: a stack trace costs more than reading the row.
 */
export class Fault {
  constructor(readonly reason: string) {}
}

export function reasonOf(thrown: unknown): string {
  if (thrown instanceof Fault) return thrown.reason;
  throw thrown;
}
