import { counted } from "../common/safe-text.ts";

/** Scripts look for these codes in summary.json, so a code never changes once it is released. */
export type WarningCode =
  "INCOMPLETE" | "SKIPPED_FILE" | "MISSING_DAYS" | "NO_DISTRICT" | "UNCORRECTED" | "REJECTED_ROWS";

/** Something that a reader of the results should know before trusting them. */
export interface Warning {
  /** A `WarningCode`, or a code that a later version wrote to the topics. */
  readonly code: WarningCode | (string & {});
  /** Whole sentences that say what happened and what to do. The same input always gives the same text. */
  readonly message: string;
}

/** The kinds of figure that stored counts of format 2 can leave wrong. */
export const UNCORRECTED = ["district", "durations", "ages", "spill", "days", "users"] as const;
export type Uncorrected = (typeof UNCORRECTED)[number];

export function rejectedRows(count: number): Warning[] {
  const message = `${counted(count, "row")} could not be read, and no figure includes ${count === 1 ? "it" : "them"}. See rejected.jsonl for why.`;
  return count > 0 ? [{ code: "REJECTED_ROWS", message }] : [];
}

/** Whether part of the input was cut off or could not be unpacked, so that the figures are too low. */
export const lackInput = (warnings: readonly Warning[] = []): boolean =>
  warnings.some(({ code }) => code === "INCOMPLETE");
