/** Scripts look for these codes in summary.json, so a code never changes once it is released. */
export type WarningCode = "SKIPPED_FILE" | "OVERLAP" | "MISSING_DAYS" | "NO_DISTRICT" | "REJECTED_ROWS";

/** Something that a reader of the results should know before trusting them. */
export interface Warning {
  /** A `WarningCode`, or a code that a later version wrote to the topics. */
  readonly code: WarningCode | (string & {});
  /** Whole sentences that say what happened and what to do. The same input always gives the same text. */
  readonly message: string;
}
