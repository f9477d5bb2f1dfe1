import { BicistreamError } from "../../domain/errors.ts";

/**
 * A stream is one replay's facts on one partition, numbered from 0 in the replay's fixed order. The records that are in
 * no span (such as another producer's) form one more stream, numbered by their offsets.
 * `UNSEALED` is the name of that stream.
 */
export const UNSEALED = "";

/** The numbers from `from` up to but not including `to`, and the stream times near the two ends, where they are known. */
export type Range = readonly [from: number, to: number, fromMs: number | null, toMs: number | null];

/** Some of the facts of one stream. */
export interface Part {
  readonly stream: string;
  /** The ranges are in ascending order, and no range touches the next. */
  readonly ranges: readonly Range[];
  /** The digest of the facts in the ranges. */
  readonly digest: number;
  /** The stream is known to have `reach` facts by the time `reachMs`, whether or not they are in the ranges. */
  readonly reach: number;
  readonly reachMs: number | null;
  /** The digest of the whole stream, once it is known to end at `reach`. */
  readonly total: number | null;
}

/** A `Coverage` as plain data, for storing. It grows by one id for each replay. */
export interface SavedCoverage {
  readonly proven: readonly string[];
  readonly parts: readonly Part[];
}

export const NOTHING_COVERED: SavedCoverage = { proven: [], parts: [] };

/** Which facts of each stream have been taken on one partition. Every stage keeps one, to find gaps and repeats. */
export class Coverage {
  /** The replays of which every fact has been taken once, with the right content. */
  readonly #proven: Set<string>;
  readonly #parts: Map<string, Part>;

  /** `place` names the partition in an error. */
  constructor(
    private readonly place: string,
    { proven, parts }: SavedCoverage = NOTHING_COVERED,
  ) {
    this.#proven = new Set(proven);
    this.#parts = new Map(parts.map((part) => [part.stream, part]));
  }

  get saved(): SavedCoverage {
    return { proven: [...this.#proven], parts: [...this.#parts.values()] };
  }

  get isEmpty(): boolean {
    return this.#proven.size + this.#parts.size === 0;
  }

  isProven(stream: string): boolean {
    return this.#proven.has(stream);
  }

  /** The facts taken so far. Undefined if the stream is already proven, or is unknown. */
  part(stream: string): Part | undefined {
    return this.#parts.get(stream);
  }

  has(stream: string, index: number): boolean {
    return this.countIn(stream, index, index + 1) === 1;
  }

  /** How many of the facts from `from` up to but not including `to` are covered. */
  countIn(stream: string, from: number, to: number): number {
    if (this.#proven.has(stream)) return to - from;
    let count = 0;
    for (const range of this.#parts.get(stream)?.ranges ?? [])
      count += Math.max(0, Math.min(to, range[1]) - Math.max(from, range[0]));
    return count;
  }

  /** How many of the facts in these parts are covered (`known`), and how many are not (`fresh`). */
  compare(parts: readonly Part[]): { known: number; fresh: number } {
    let [known, all] = [0, 0];
    for (const { stream, ranges } of parts) {
      for (const [from, to] of ranges) {
        known += this.countIn(stream, from, to);
        all += to - from;
      }
    }
    return { known, fresh: all - known };
  }

  includes({ proven, parts }: SavedCoverage): boolean {
    return proven.every((stream) => this.#proven.has(stream)) && this.compare(parts).fresh === 0;
  }

  /** The ranges of facts that are known to exist, but are not covered. */
  gaps(stream: string): Range[] {
    const part = this.#parts.get(stream);
    return part ? gapsIn(part) : [];
  }

  /** The caller must ensure that none of the part's facts is already covered. */
  add(part: Part): void {
    const { stream } = part;
    if (this.#proven.has(stream)) return;
    const sum = joined(this.#parts.get(stream), part);
    // The parts stay in the order of their last change.
    this.#parts.delete(stream);
    if (sum.total === null || gapsIn(sum).length > 0) {
      this.#parts.set(stream, sum);
      return;
    }
    if (sum.digest !== sum.total) {
      const message =
        `The facts of replay ${stream} on ${this.place} are as many as were sent, but not the same. This happens when a ` +
        'replay goes on with options that read its files differently; use "bicistream reset" and replay again.';
      throw new BicistreamError("PIPELINE_DAMAGED", message);
    }
    this.#proven.add(stream);
  }
}

export function gapsIn({ ranges, reach, reachMs }: Part): Range[] {
  const bounds: Range[] = [...ranges, [reach, reach, reachMs, reachMs]];
  return bounds
    .map(([from, , fromMs], i): Range => [bounds[i - 1]?.[1] ?? 0, from, bounds[i - 1]?.[3] ?? null, fromMs])
    .filter(([from, to]) => from < to);
}

export function joined(a: Part | undefined, b: Part): Part {
  if (!a) return b;
  const ranges: Range[] = [];
  for (const range of [...a.ranges, ...b.ranges].sort((x, y) => x[0] - y[0])) {
    const last = ranges.at(-1);
    if (last?.[1] === range[0]) ranges[ranges.length - 1] = [last[0], range[1], last[2], range[3]];
    else ranges.push(range);
  }
  const { reach, reachMs } = b.reach >= a.reach ? b : a;
  return { stream: b.stream, ranges, digest: (a.digest + b.digest) | 0, reach, reachMs, total: b.total ?? a.total };
}
