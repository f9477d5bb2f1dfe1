import type { Calendar } from "../../domain/calendar.ts";
import { counted } from "../../domain/text.ts";
import { rejectedRows, type Warning } from "../../domain/warning.ts";
import { type FileSampler, type Footprint, joined } from "./footprint.ts";
import { overlapsWithin, overlapWarning } from "./overlap.ts";

/** What is known of a replay's files once they have all been read. It can pass between threads. */
export interface ReadingNotes {
  readonly footprint: Footprint;
  readonly warnings: readonly Warning[];
}

export const readingNotes = (samplers: readonly FileSampler[], rejected: number, calendar: Calendar): ReadingNotes => ({
  footprint: joined(samplers.map(({ footprint }) => footprint)),
  warnings: [
    ...overlapsWithin(samplers, calendar).map((overlap) => overlapWarning(overlap, calendar)),
    ...rejectedRows(rejected),
  ],
});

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
