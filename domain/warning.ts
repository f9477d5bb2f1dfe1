/** Scripts look for these codes in summary.json, so a code never changes once it is released. */
export type WarningCode =
  "INCOMPLETE" | "SKIPPED_FILE" | "MISSING_DAYS" | "NO_DISTRICT" | "BAD_ENCODING" | "UNCORRECTED" | "REJECTED_ROWS";

/** Something that a reader of the results should know before trusting them. */
export interface Warning {
  /** A `WarningCode`, or a code that a later version wrote to the topics. */
  readonly code: WarningCode | (string & {});
  /** Whole sentences that say what happened and what to do. The same input always gives the same text. */
  readonly message: string;
  /** @internal What `message` was made from. A warning of format 1 or 2 has only its text. */
  readonly wording?: Wording | null;
}

/** A key of `messages/warnings/`, and its parameters. */
export interface Wording {
  readonly key: string;
  readonly values: Readonly<Record<string, string | number | boolean>>;
}

/** The kinds of figure that stored counts of format 2 can leave wrong. */
export type Uncorrected = "district" | "durations" | "ages" | "spill" | "days" | "users";

/** Whether part of the input was cut off or could not be unpacked, so that the figures are too low. */
export const lackInput = (warnings: readonly Warning[] = []): boolean =>
  warnings.some(({ code }) => code === "INCOMPLETE");
