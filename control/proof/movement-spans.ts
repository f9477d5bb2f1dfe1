/** The spans of `NAME.movements`: some of a replay's facts, sealed by a tick. */
import type { KafkaRecord } from "../../kafka/batch-reader.ts";
import { type Coverage, joined, type Part, UNSEALED } from "./coverage.ts";
import { digestOf, type Seal, type Span, SpanCollector } from "./span.ts";

export interface MovementSeal extends Seal {
  readonly replay: string;
  /** How many of the replay's facts come before these on this partition. */
  readonly first: number;
  readonly streamMs: number;
  /** On the last span only: the digest of all the replay's facts on this partition. */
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

/** The facts of a span that none of these has yet, and the part of the stream that they are. */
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
  // What is sent again is cut into spans anew, since ticks follow the wall clock.
  let part = none;
  const fresh = records.filter(({ value }, i) => {
    if (countKnown(first + i, first + i + 1) > 0) return false;
    part = joined(part, partOf(first + i, first + i + 1, digestOf(value)));
    return true;
  });
  return { records: fresh, part };
}
