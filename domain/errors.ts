/** These codes never change, because scripts and programs that use the library may match on them. */
export type ErrorCode =
  | "USAGE"
  | "STRICT"
  | "INPUT_MISSING"
  | "INPUT_UNREADABLE"
  | "INPUT_EMPTY"
  | "INPUT_LIMIT"
  | "INPUT_REPLAYED"
  | "INPUT_OVERLAP"
  | "INPUT_INCOMPLETE"
  | "INPUT_CHANGED"
  | "INPUT_MIXED"
  | "ANALYSIS"
  | "CATALOGUE"
  | "FEED"
  | "PORT"
  | "FOLDER_LOCKED"
  | "FOLDER_TAKEN"
  | "FOLDER_UNWRITABLE"
  | "STORE_MISSING"
  | "STORE_LOCKED"
  | "STORE_UNWRITABLE"
  | "STORE_UNAVAILABLE"
  | "STORE_DAMAGED"
  | "STORE_MISMATCH"
  | "BROKER_MISSING"
  | "BROKER_UNREACHABLE"
  | "BROKER_REFUSED"
  | "REGISTRY_UNREACHABLE"
  | "REGISTRY_REFUSED"
  | "PIPELINE_MISSING"
  | "PIPELINE_MISMATCH"
  | "PIPELINE_DAMAGED"
  | "FENCED"
  | "TIMEOUT"
  | "WORKER_FAILED";

/** An expected failure. Its message is a whole sentence for the user, shown without a stack trace. */
export class BicistreamError extends Error {
  override readonly name = "BicistreamError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** The user asked for something wrongly, so the command exits with 2. */
export const usage = (message: string, options?: ErrorOptions) => new BicistreamError("USAGE", message, options);

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** The `code` of a system error, such as `ENOENT`. */
export const codeOf = (error: unknown): unknown => (error instanceof Error && "code" in error ? error.code : undefined);
