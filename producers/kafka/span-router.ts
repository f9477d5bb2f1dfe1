import { entry } from "../../common/collections.ts";
import { placed } from "../../common/placed-value.ts";
import type { Coverage } from "../../control/proof/coverage.ts";
import { digestOf, IN_SPAN, type MovementSeal, sealed } from "../../control/proof/span.ts";
import type { Tick } from "../../domain/event.ts";
import type { Facts } from "../../domain/facts.ts";
import { stationIdOf } from "../../domain/station.ts";
import { type Outbox, partitionFor, type Topic } from "../../kafka/outbox.ts";
import { encodeEvent, encodeRow } from "../../schemas/events.ts";
import type { Batch } from "../batches.ts";

const TICK_KEY = Buffer.from("tick");

function keyOf(facts: Facts, row: number): string | number {
  if (facts.isMovement(row)) return facts.stationAt(row) ?? "none";
  const fact = facts.objectAt(row);
  switch (fact.kind) {
    case "reading":
    case "absence":
      return fact.station;
    case "opening":
    case "completion":
      return fact.trip.origin ?? "none";
    case "station":
      return fact.station.id;
    case "rejection":
    case "duplicates":
      return "ledger";
  }
}

/** Gives each fact its key, and its station's partition. */
function routes(movements: Topic): (facts: Facts, row: number) => { key: Buffer; partition: number } {
  const known = new Map<string | number, { key: Buffer; partition: number }>();
  const route = (id: string | number) => {
    const key = Buffer.from(String(typeof id === "number" ? stationIdOf(id) : id));
    return { key, partition: partitionFor(key, movements.partitions) };
  };
  return (facts, row) => entry(known, keyOf(facts, row), route);
}

/** One partition's share of the stream. */
interface Lane {
  readonly partition: number;
  readonly held: Coverage;
  /** How many facts have been routed here, sent or not, and their digest. */
  next: number;
  total: number;
  /** The count and the digest of the span that is not sealed yet. */
  count: number;
  digest: number;
  sent: number;
  /** The count and the digest of the routed facts that the topic holds. */
  found: number;
  foundDigest: number;
}

/** Makes a stream's batches into spans, leaving out the facts that the topic holds already. */
export class SpanRouter {
  /** The replays whose place this one takes. */
  replaces: readonly string[] = [];
  readonly #lanes: readonly Lane[];
  readonly #routeOf: ReturnType<typeof routes>;

  /**
   * `held` has one entry for each partition. Every fact of the stream must be routed, even if the topic holds it,
   * because facts are identified by their numbers.
   */
  constructor(
    private readonly movements: Topic,
    private readonly replay: string,
    held: readonly Coverage[],
    firsts: readonly number[] = [],
  ) {
    this.#routeOf = routes(movements);
    this.#lanes = held.map((held, partition) => ({
      partition,
      held,
      next: firsts[partition] ?? 0,
      total: 0,
      count: 0,
      digest: 0,
      sent: 0,
      found: 0,
      foundDigest: 0,
    }));
  }

  /** By partition, the number of the next fact. A live source resumes by passing these as `firsts`. */
  get next(): number[] {
    return this.#lanes.map(({ next }) => next);
  }

  /** By partition, how many facts it has put in an outbox. */
  get sent(): number[] {
    return this.#lanes.map(({ sent }) => sent);
  }

  /** Whether the facts that the topic holds are the ones that were routed under their numbers, as far as is known. */
  agreesWithTopic(isAtEnd: boolean): boolean {
    return this.#lanes.every(({ held, found, foundDigest }) => {
      const part = held.part(this.replay);
      if (!part) return true;
      return found < held.countIn(this.replay, 0, Infinity) ? !isAtEnd : foundDigest === part.digest;
    });
  }

  /** With `isQuiet`, a partition that gets no fact gets no tick either. */
  route({ facts, tick }: Batch, outbox: Outbox, isQuiet = false): void {
    const { replay } = this;
    for (let row = 0; row < facts.length; row++) {
      const { key, partition } = this.#routeOf(facts, row);
      const lane = this.#lanes[partition]!;
      const isHeld = !lane.held.isEmpty && lane.held.has(replay, lane.next);
      // A span's facts follow each other without a gap.
      if (isHeld && lane.count > 0) this.#seal(lane, { ...tick, closesAll: false, ended: false }, outbox);
      const value = encodeRow(facts, row);
      const digest = digestOf(placed(value));
      lane.next++;
      lane.total = (lane.total + digest) | 0;
      if (isHeld) {
        lane.found++;
        lane.foundDigest = (lane.foundDigest + digest) | 0;
        continue;
      }
      outbox.add(this.movements.name, partition, key, value, IN_SPAN);
      lane.count++;
      lane.digest = (lane.digest + digest) | 0;
    }
    for (const lane of this.#lanes)
      if (lane.count > 0 || !(isQuiet || lane.held.isProven(replay))) this.#seal(lane, tick, outbox);
  }

  #seal(lane: Lane, tick: Tick, outbox: Outbox): void {
    const { partition, next, count, digest, total } = lane;
    const seal: MovementSeal = { replay: this.replay, first: next - count, count, digest, streamMs: tick.streamMs };
    outbox.add(
      this.movements.name,
      partition,
      TICK_KEY,
      encodeEvent(tick),
      sealed(tick.ended ? { ...seal, total, ...(this.replaces.length > 0 && { replaces: this.replaces }) } : seal),
    );
    lane.sent += count;
    lane.count = 0;
    lane.digest = 0;
  }
}
