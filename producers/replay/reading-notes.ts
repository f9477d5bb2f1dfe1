import { counted } from "../../common/safe-text.ts";
import type { Warning } from "../../domain/warning.ts";

/** What is known of a replay's files once they have all been read. It can pass between threads. */
export interface ReadingNotes {
  /** The hours, counted from 1970, in which the trips start. */
  readonly hours: readonly number[];
  readonly warnings: readonly Warning[];
}

const MOST_OF_ONE_CODE = 50;
const LONGEST_MESSAGE = 1500;

/**
 * Limits the number and length of warnings. Thousands of an archive's members may be skipped, and so many warnings
 * would be too many to read, and too large for one Kafka record.
 */
export function bounded(warnings: readonly Warning[]): Warning[] {
  return [...new Set(warnings.map(({ code }) => code))].flatMap((code) => {
    const messages = [...new Set(warnings.filter((each) => each.code === code).map(({ message }) => message))].sort();
    const kept = messages.slice(0, MOST_OF_ONE_CODE).map((message) => message.slice(0, LONGEST_MESSAGE));
    const more = messages.length - kept.length;
    if (more > 0) kept.push(`This list leaves out ${counted(more, "more warning")} with the code ${code}.`);
    return kept.map((message) => ({ code, message }));
  });
}
