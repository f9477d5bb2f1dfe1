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

/** What only the producer of a replay knows. Through Kafka it is part of the replay's record in `NAME.control`. */
export interface ReplayNotes {
  readonly id: string;
  readonly ended: boolean;
  /** Through Kafka, the number of its facts that have been published. */
  readonly published?: number;
  /** Once it has ended: the hours, counted from 1970, in which its trips start, before any filter. */
  readonly hours: readonly number[];
  readonly warnings?: readonly Warning[];
}
