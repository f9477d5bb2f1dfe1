/**
 * A span is a run of records on one partition that a reader can check for completeness. Each of its records has our
 * header, with an empty value. The record after them has the seal in that header. The seal gives their count, their
 * digest, and which of a replay's facts they stand for.
 *
 * A broker can lose a committed transaction, show an aborted transaction or half of one, or lose the end of a log and
 * reuse its offsets. So no stage trusts offsets or commits. A stage counts only spans whose seal is right, and finds
 * repeats and gaps from what the seals say.
 */
import type { PlacedValue } from "../../common/placed-value.ts";
import type { KafkaRecord } from "../../kafka/batch-reader.ts";
import type { Headers } from "../../kafka/batch-writer.ts";
import { rejection } from "../../schemas/events.ts";
import { type Coverage, joined, type Part, UNSEALED } from "./coverage.ts";

/** The header's name is short, because every movement carries it. */
const HEADER = "bici";

export interface Seal {
  /** The number of records in the span, not counting the record that carries the seal. */
  readonly count: number;
  readonly digest: number;
}

export interface Span<Kind extends Seal> {
  readonly seal: Kind;
  readonly records: readonly KafkaRecord[];
  /** The record that carries the seal. */
  readonly last: KafkaRecord;
}

export const IN_SPAN: Headers = { [HEADER]: Buffer.alloc(0) };

export const sealed = <Kind extends Seal>(seal: Kind): Headers => ({ [HEADER]: Buffer.from(JSON.stringify(seal)) });

const REJECTION = rejection.header.readInt32LE(2);

/**
 * A 32-bit hash of one value. A span's digest is the sum of these, and so is a whole replay's, however it was cut into
 * spans. Each step can be undone, so a change to one word always changes the hash.
 */
export function digestOf({ memory, valueAt, valueLength }: PlacedValue): number {
  if (valueLength < 0) return 0;
  // All rejections get the same digest. Each names its file, which may be renamed before it is sent again.
  if (valueLength > 6 && memory.getInt32(valueAt + 2, true) === REJECTION) return 1;
  const end = valueAt + valueLength;
  let hash = valueLength;
  let at = valueAt;
  for (; at + 4 <= end; at += 4) hash = mix(hash, memory.getInt32(at, true));
  for (; at < end; at++) hash = mix(hash, memory.getUint8(at));
  return mix(mix(hash, 1), 1);
}

function mix(hash: number, word: number): number {
  const mixed = Math.imul(hash ^ word, 0x85ebca6b);
  return mixed ^ (mixed >>> 15);
}

function digestOfAll(records: readonly KafkaRecord[]): number {
  let digest = 0;
  for (const record of records) digest = (digest + digestOf(record)) | 0;
  return digest;
}

/** Holds a partition's records until their seal comes, and drops those that no seal proves. */
export class SpanCollector<Kind extends Seal> {
  /** How many records it has dropped. */
  dropped = 0;
  #held: KafkaRecord[] = [];

  /** `isSeal` checks the fields other than count and digest, since anyone can write to a topic. */
  constructor(private readonly isSeal: (seal: Kind) => boolean) {}

  /**
   * The offset at which a new reader must start, so as not to miss the unfinished span. `Infinity` if there is none.
   */
  get firstOffset(): number {
    return this.#held[0]?.offset ?? Infinity;
  }

  /** The span that this record completes, if any. A record is `unsealed` if its writer makes no spans. */
  add(record: KafkaRecord): Span<Kind> | "unsealed" | null {
    const header = record.header(HEADER);
    if (header === null) return "unsealed";
    if (header.length === 0) {
      this.#held.push(record);
      return null;
    }
    const held = this.#held;
    this.#held = [];
    const seal = this.#parse(header);
    // Records before the last `count` are what is left of a span that was never finished.
    const records = seal && seal.count < held.length ? held.slice(held.length - seal.count) : held;
    const isProven = seal?.count === records.length && seal.digest === digestOfAll(records);
    this.dropped += isProven ? held.length - records.length : held.length + 1;
    return isProven ? { seal, records, last: record } : null;
  }

  #parse(header: Buffer): Kind | null {
    try {
      const seal = JSON.parse(header.toString()) as Kind;
      return this.isSeal(seal) ? seal : null;
    } catch {
      return null;
    }
  }
}

/** A span of `NAME.movements` holds some of a stream's facts, and is sealed by a tick. */
export interface MovementSeal extends Seal {
  readonly replay: string;
  /** How many of the replay's facts come before these on this partition. */
  readonly first: number;
  readonly streamMs: number;
  /** The digest of all the replay's facts on this partition. Only the last span has it. */
  readonly total?: number;
  /** In the last span of a replacement, the replays whose place it takes. It is for other people's consumers. */
  readonly replaces?: readonly string[];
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
