/** How stages log the faults that they find in a topic. A "mend" is such a fault, with what the stage does about it. */

import type { Log } from "../../common/log.ts";
import { counted } from "../../common/safe-text.ts";
import type { Calendar } from "../../domain/calendar.ts";
import type { Range } from "./coverage.ts";

export type MendKind =
  /** Records that were committed are not there, and are sent again. */
  | "gap"
  /** Facts are there twice, and are counted once. */
  | "repeat"
  /** Records have no seal that proves them, and are left out. */
  | "broken span"
  /** The log no longer holds what was read from it or written to it. */
  | "lost tail"
  /** A batch fails its checksum. */
  | "damaged batch"
  /** A transaction has ended, but one partition never got its marker. That blocks all readers of the partition. */
  | "missing marker";

export interface Where {
  readonly topic: string;
  readonly partition: number;
}

export const placeOf = ({ topic, partition }: Where): string => `${topic}, partition ${partition}`;

/** Every mend is one warning with the same fields, so that they can be counted. */
export function logMend(log: Log, mend: MendKind, { topic, partition }: Where, sentence: string): void {
  log.warn({ mend, topic, partition }, `${placeOf({ topic, partition })}: ${sentence}`);
}

/** Logs the records that a reader of the partition leaves out, if there are any. */
export function logSurplus(log: Log, where: Where, repeats: string | null, dropped: number): void {
  if (repeats) logMend(log, "repeat", where, `leaving out ${repeats} that came before.`);
  if (dropped > 0) logMend(log, "broken span", where, `leaving out ${counted(dropped, "record")} that no seal proves.`);
}

/** Describes the period of stream time that holds all of these ranges. */
export function periodOf(ranges: readonly Range[], calendar: Calendar): string {
  const [fromMs = null, toMs = null] = [ranges[0]?.[2], ranges.at(-1)?.[3]];
  const text = (timeMs: number | null, unknown: string) => (timeMs === null ? unknown : calendar.secondText(timeMs));
  return `from ${text(fromMs, "the start")} to ${text(toMs, "the end")}`;
}
