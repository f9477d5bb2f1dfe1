import type { Warning } from "../../domain/warning.ts";
import { moreWarnings } from "../../messages/warnings/index.ts";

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
    const byMessage = new Map(warnings.filter((each) => each.code === code).map((each) => [each.message, each]));
    const listed = [...byMessage.keys()]
      .sort()
      .slice(0, MOST_OF_ONE_CODE)
      .map((message) =>
        message.length > LONGEST_MESSAGE
          ? { code, message: message.slice(0, LONGEST_MESSAGE) }
          : byMessage.get(message)!,
      );
    return byMessage.size > listed.length ? [...listed, moreWarnings(code, byMessage.size - listed.length)] : listed;
  });
}
