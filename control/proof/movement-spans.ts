/** The spans of `NAME.movements`: some of a replay's facts, sealed by a tick. */
import type { KafkaRecord } from "../../kafka/batch-reader.ts";
import { type Coverage, joined, type Part, UNSEALED } from "./coverage.ts";
import { digestOf, type Seal, type Span, SpanCollector } from "./span.ts";

export interface MovementSeal extends Seal {
  readonly replay: string;
  /** How many of the replay's facts come before these on this partition. */
  readonly first: number;
  readonly streamMs: number;
  /** The digest of all the replay's facts on this partition. Only the last span has it. */
  readonly total?: number;
}

const isSeal = ({ replay, first, streamMs, total = 0 }: MovementSeal) =>
  typeof replay === "string" &&
  replay !== UNSEALED &&
  replay.length <= 100 &&
  first >= 0 &&
  [first, total].every(Number.isSafeInteger) &&
  Math.abs(streamMs) < 2 ** 50;

export const movementSpans = () => new SpanCollector(isSeal);

/**
 * Returns the span's facts that are not yet in any of the `known` coverages, as records and as a part of the stream.
 */
export function freshIn(
  { seal, records }: Span<MovementSeal>,
  ...known: Pick<Coverage, "countIn">[]
): { records: readonly KafkaRecord[]; part: Part } {
  const { replay: stream, first, count, digest, streamMs, total = null } = seal;
  const none: Part = { stream, ranges: [], digest: 0, reach: first + count, reachMs: streamMs, total };
  const partOf = (from: number, to: number, digest: number): Part => {
    return { ...none, ranges: [[from, to, streamMs, streamMs]], digest };
  };
  const countKnown = (from: number, to: number) => known.reduce((sum, one) => sum + one.countIn(stream, from, to), 0);

  const repeats = countKnown(first, first + count);
  if (repeats >= count) return { records: [], part: none };
  if (repeats === 0) return { records, part: partOf(first, first + count, digest) };
  // Only some of these facts are known. Ticks follow the wall clock, so facts that are sent again are cut into other
  // spans than the first time.
  let part = none;
  const fresh = records.filter((record, i) => {
    if (countKnown(first + i, first + i + 1) > 0) return false;
    part = joined(part, partOf(first + i, first + i + 1, digestOf(record)));
    return true;
  });
  return { records: fresh, part };
}
