import { randomUUID } from "node:crypto";
import { sum } from "../../common/collections.ts";
import { DAY_MS, HOUR_MS } from "../../domain/calendar.ts";
import type { Fact, Tick } from "../../domain/event.ts";
import { Facts } from "../../domain/facts.ts";
import { isFeed, isSameSystem, type System } from "../../domain/system.ts";
import { EVENT_SCHEMAS, encodeRow, eventReader } from "../../schemas/events.ts";
import { rejectionOf, Unreadable } from "../../schemas/reader.ts";
import { newerStore } from "../../state/store/database.ts";
import { StoreFolder } from "../../state/store/store-folder.ts";
import type { Batch } from "../batches.ts";
import { Position } from "../follow/step.ts";

const BACKLOG_FORMAT = 1;
/** A batch that has been read back is kept for this long, unless the later ones hold more than `MOST_FACTS`. */
const KEPT_MS = DAY_MS;
const MOST_FACTS = 5_000_000;
/** Batches are dropped a milestone at a time, and milestones are at most about this far apart. */
const MILESTONE = { ms: HOUR_MS, facts: MOST_FACTS / 20 };
const MOST_STAMPS = 100;

const [HEAD, BATCH, POSITION] = ["backlog", "batch/", "position/"];
/** The name of the stamp in the position. */
const STAMP = "backlog";

/** A moment at which the topic held every earlier batch, and no later one. Each list has an entry for each partition. */
export interface Milestone {
  /** The number of the next batch, and the numbers of its first facts. */
  readonly batch: number;
  readonly numbers: readonly number[];
  /** The later batches are at or after these offsets. */
  readonly offsets: number[];
  readonly atMs: number;
}

/** Says which run of a watcher wrote a position, and how many batches its backlog had by then. */
interface Stamp {
  readonly run: string;
  readonly count: number;
}

interface BacklogHead {
  readonly format: number;
  /** The id of the pipeline's input, which a reset changes. */
  readonly input: string;
  readonly system: System;
  readonly stream: string;
  /** The number of the next batch. */
  count: number;
  /** The first marks the oldest batch that is kept, and the last marks the first that has not been read back. */
  readonly milestones: Milestone[];
  /** The last stamp of each run that this backlog goes on from. */
  stamps: readonly Stamp[];
  /** The schemas of the batches, so that a later release can read them. */
  schemas: readonly string[];
}

/** What a backlog must know of the pipeline that it is sent to. */
export interface Addressee {
  readonly input: string;
  readonly system: System;
  /** The position that the control topic holds, as JSON by name. */
  readonly position: ReadonlyMap<string, string>;
  /** The ends of the movements. */
  readonly offsets: number[];
}

/**
 * The store of a watcher that publishes to Kafka. Each batch is saved here, with its position and its trip ids, before
 * it is sent. So a live source can be read again as files can, and its facts have numbers.
 */
export class Backlog extends StoreFolder {
  /** The position after the last batch, as JSON by name. */
  readonly position = new Map<string, string>();
  readonly #store = this.orClose(() =>
    this.open(`Move ${this.path} away to go on. Only what Kafka does not hold yet is then lost.`),
  );
  readonly #values = eventReader();
  /** Null until `join`. Before that, the control topic cannot learn of this run. */
  #run: string | null = null;
  #head: BacklogHead | undefined;

  constructor(path: string) {
    super(path);
    this.orClose(() => {
      this.#head = this.#store.read(HEAD)?.data as BacklogHead | undefined;
      if (this.#head && this.#head.format > BACKLOG_FORMAT) throw newerStore(path);
      this.#values.learn(this.#head?.schemas ?? []);
      for (const key of this.#store.keys(POSITION))
        this.position.set(key.slice(POSITION.length), this.#store.read(key)?.data as string);
    });
  }

  /** Undefined until the backlog has joined a pipeline for the first time. */
  get system(): System | undefined {
    return this.#head?.system;
  }

  /** Only a backlog that has a system has a head. */
  get head(): Readonly<BacklogHead> {
    return this.#head!;
  }

  /** How many batches have not been read back yet. */
  get unsent(): number {
    return this.#head ? this.#head.count - this.#head.milestones.at(-1)!.batch : 0;
  }

  /** The position for a source to go on from. */
  resume(): Position {
    return new Position(
      Array.from(this.position, ([name, json]) => [name, JSON.parse(json)]),
      this.#store,
    );
  }

  /**
   * Binds the backlog to a pipeline. If that is a new one, or another watcher has published to it since this one did,
   * then its position counts instead of ours, and a new stream begins. A feed's unsent polls go into that stream.
   * Unsent trips are dropped, because the source is read from the pipeline's position.
   */
  join({ input, system, position, offsets }: Addressee): void {
    const old = this.#head;
    const stamp: Stamp | null = JSON.parse(position.get(STAMP) ?? "null");
    const isOurs = !stamp || old?.stamps.some(({ run, count }) => run === stamp.run && count >= stamp.count);
    this.#run = randomUUID();
    if (old?.input === input && isOurs) {
      this.#head = { ...old, system };
      return;
    }

    const count = old?.count ?? 0;
    const batch = old && isFeed(system) && isSameSystem(old.system, system) ? old.milestones.at(-1)!.batch : count;
    if (old) this.#removeBatches(old.milestones[0]!.batch, batch);
    this.#store.removeIds();
    for (const name of this.position.keys()) this.#store.remove(POSITION + name);
    this.position.clear();
    for (const [name, json] of position) this.#set(name, json);
    this.#head = {
      format: BACKLOG_FORMAT,
      input,
      system,
      stream: `live-${randomUUID().slice(-12)}`,
      count,
      milestones: [{ batch, numbers: offsets.map(() => 0), offsets, atMs: Date.now() }],
      stamps: stamp ? [stamp] : [],
      schemas: old?.schemas ?? [],
    };
    this.#save();
  }

  /** Returns when the batch and the changes of the position are on disk. */
  append({ facts, tick }: Batch, position: Position): void {
    const head = this.#head!;
    const blocks = Array.from({ length: facts.length }, (_, row) => Buffer.from(encodeRow(facts, row)));
    this.#store.write(BATCH + head.count++, { data: tick, blocks }, { compress: true });
    for (const [name, value] of position.takeChanges()) this.#set(name, JSON.stringify(value));
    head.schemas = [...new Set([...head.schemas, ...EVENT_SCHEMAS.map(({ json }) => json)])];
    this.stamp();
  }

  /** Writes into the position that it is this run's. Do this before any batch is sent. */
  stamp(): void {
    const head = this.#head!;
    if (this.#run !== null) {
      const stamp = { run: this.#run, count: head.count };
      head.stamps = [...head.stamps.filter(({ run }) => run !== stamp.run), stamp].slice(-MOST_STAMPS);
      this.#set(STAMP, JSON.stringify(stamp));
    }
    this.#save();
  }

  read(batch: number): Batch {
    const { data, blocks } = this.#store.read(BATCH + batch)!;
    const facts = blocks.map((block, offset): Fact => {
      const value = Buffer.from(block.buffer, block.byteOffset, block.length);
      const fact = this.#values.read(value) as Fact | Unreadable;
      return fact instanceof Unreadable ? rejectionOf(fact, "backlog", batch, { offset, value }) : fact;
    });
    return { facts: Facts.of(facts), tick: data as Tick };
  }

  /** Notes how far the topic has been read back, and drops the batches that need not be kept. */
  reach(newest: Milestone): void {
    const { milestones } = this.head;
    const factsSince = ({ numbers }: Milestone) => sum(newest.numbers, Number) - sum(numbers, Number);
    const before = milestones.at(-2);
    if (before && newest.atMs - before.atMs < MILESTONE.ms && factsSince(before) < MILESTONE.facts) milestones.pop();
    milestones.push(newest);
    const isSpent = (next: Milestone) => newest.atMs - next.atMs > KEPT_MS || factsSince(next) > MOST_FACTS;
    while (isSpent(milestones[1]!)) this.#removeBatches(milestones.shift()!.batch, milestones[0]!.batch);
    this.#save();
  }

  #removeBatches(from: number, to: number): void {
    for (let batch = from; batch < to; batch++) this.#store.remove(BATCH + batch);
  }

  #set(name: string, json: string): void {
    this.position.set(name, json);
    this.#store.write(POSITION + name, { data: json, blocks: [] }, { compress: false });
  }

  #save(): void {
    this.#store.write(HEAD, { data: this.#head, blocks: [] }, { compress: true });
    this.#store.checkpoint();
  }
}
