import { createHash } from "node:crypto";
import { type Observable, of, retry, throwError } from "rxjs";
import { task } from "../common/tasks.ts";
import { BicistreamError } from "../domain/errors.ts";
import type { KafkaRecord } from "../kafka/batch-reader.ts";
import { Link } from "../kafka/link.ts";
import { endOffset, type Isolation, LostTail, type Mark } from "../kafka/offsets.ts";
import { Outbox } from "../kafka/outbox.ts";
import { PartitionReader, partitionLog } from "../kafka/partition-reader.ts";
import { Writer } from "../kafka/writer.ts";
import {
  type BookmarkRecord,
  type ControlRecord,
  controlReader,
  encodeControl,
  FORMAT,
  isControlKey,
  type ReplayRecord,
} from "../schemas/control.ts";
import { Unreadable } from "../schemas/reader.ts";
import type { Schema } from "../schemas/schema.ts";
import { topicName } from "./names.ts";
import { logDamage, logMend, readOn } from "./proof/mends.ts";

export type Declaration = Exclude<ControlRecord, ReplayRecord>;
export type Declared<Kind extends Declaration["kind"]> = Extract<Declaration, { kind: Kind }> & { offset: number };

type ProgressRecord = ReplayRecord | BookmarkRecord;

const replaysIn = (progress: Iterable<ProgressRecord>) => [...progress].filter((record) => record.kind === "replay");

const START: { position: number; mark: Mark | null } = { position: 0, mark: null };

/**
 * `NAME.control`: one small, compacted partition that says what a pipeline is.
 *
 * Replays' records and a watcher's position are written in transactions. All other records, the declarations, are not. The two kinds are read
 * separately, so that the open transaction of a dead replay cannot hide a declaration. When two stages declare the same
 * thing, each uses its own key, so compaction keeps the first declaration, which is the one that counts.
 */
export class ControlLog {
  readonly topic: string;
  readonly #values = controlReader();
  readonly #declarations = new Map<number, Declaration>();
  /** The records that producers commit with their facts, by key, in the order of each key's last record. */
  readonly #progress = new Map<string, ProgressRecord>();
  readonly #places = { untransacted: START, committed: START };
  /** Reads run one at a time, because a read that finds a lost tail clears the maps that other reads add to. */
  #turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly link: Link,
    readonly name: string,
  ) {
    this.topic = topicName(name, "control");
  }

  /** All the stored declarations of this kind, oldest first. */
  async declared<Kind extends Declaration["kind"]>(kind: Kind): Promise<Declared<Kind>[]> {
    const declarations = await this.#readOn("untransacted", this.#declarations, (records) => {
      for (const [offset, record] of this.#decode(records))
        if (record.kind !== "replay") this.#declarations.set(offset, record);
    });
    return declarations
      .filter(([, record]) => record.kind === kind)
      .map(([offset, record]) => ({ ...record, offset }) as Declared<Kind>);
  }

  async declare(...records: Declaration[]): Promise<void> {
    const outbox = new Outbox();
    for (const record of records) this.addTo(outbox, record);
    if (records.length > 0) await (await Writer.open(this.link)).send(outbox);
  }

  /** Lets readers of other versions read what we write in these schemas. */
  async announce(schemas: readonly Schema<never>[]): Promise<void> {
    const known = await this.schemas();
    await this.declare(
      ...schemas.filter(({ json }) => !known.includes(json)).map(({ json }) => ({ kind: "schema", json }) as const),
    );
  }

  async schemas(): Promise<string[]> {
    return (await this.declared("schema")).map(({ json }) => json);
  }

  /** Whether the declaration is still at its offset. After a reset, it is not. */
  async holds({ offset, id }: Declared<"input" | "analysis">): Promise<boolean> {
    // After all replicas restart, a fetch may briefly see an empty log. A request for the end waits until that is over.
    while (offset < (await endOffset(this.link, this.topic, 0, "untransacted"))) {
      const reader = this.#reader(this.link, offset, "untransacted");
      const records = this.#decode(await reader.next(0, 1));
      if (reader.position > offset)
        return records.some(([at, record]) => at === offset && "id" in record && record.id === id);
    }
    return false;
  }

  /** Every replay, the newest last. */
  async replays(): Promise<ReplayRecord[]> {
    return replaysIn(await this.#readProgress());
  }

  /** How far a watcher has read its source, as JSON by name. The pipeline's choices are bookmarks too, but no part of it. */
  async position(): Promise<Map<string, string>> {
    const bookmarks = (await this.#readProgress()).filter((record) => record.kind === "bookmark");
    return new Map(bookmarks.filter(({ id }) => !id.startsWith("choices/")).map(({ id, json }) => [id, json]));
  }

  /** Emits the same list as `replays`, now and after each change. */
  followReplays(): Observable<ReplayRecord[]> {
    return task<ReplayRecord[]>(async (signal, emit) => {
      const link = new Link(this.link.client, signal);
      const reader = this.#reader(link, 0, "committed");
      const progress = new Map<string, ProgressRecord>();
      try {
        await this.#readToEnd(reader, "committed", (records) => this.#noteProgress(records, progress));
        for (let changed = true; ; changed = this.#noteProgress(await this.#next(reader), progress)) {
          if (changed) emit(replaysIn(progress.values()));
        }
      } finally {
        link.close();
      }
    }).pipe(retry({ delay: (error: unknown) => (error instanceof LostTail ? of(0) : throwError(() => error)) }));
  }

  addTo(outbox: Outbox, record: ControlRecord): Outbox {
    const id = record.kind === "schema" ? createHash("sha256").update(record.json).digest("hex") : record.id;
    return outbox.add(this.topic, 0, Buffer.from(`${record.kind}/${id}`), encodeControl(record));
  }

  #reader(link: Link, from: number, isolation: Isolation): PartitionReader {
    return new PartitionReader(link, this.topic, 0, from, isolation);
  }

  /** Updates `known` and returns its entries. If the topic has lost its tail, the whole topic is read again. */
  #readOn<Key, Value>(isolation: Isolation, known: Map<Key, Value>, note: (records: KafkaRecord[]) => void) {
    const read = async (): Promise<[Key, Value][]> => {
      const { position, mark } = this.#places[isolation];
      const reader = Object.assign(this.#reader(this.link, position, isolation), { mark });
      try {
        if (!(await partitionLog(this.link, this.topic, 0).holds(mark))) throw new LostTail(this.topic, 0);
        await this.#readToEnd(reader, isolation, note);
        this.#places[isolation] = { position: reader.position, mark: reader.mark };
        return [...known];
      } catch (error) {
        if (!(error instanceof LostTail)) throw error;
        logMend(this.link.client.log, "lost tail", error, "what was read is gone; reading it anew.");
        known.clear();
        this.#places[isolation] = START;
        return read();
      }
    };
    const entries = this.#turn.then(read);
    this.#turn = entries.catch(() => {});
    return entries;
  }

  async #readToEnd(reader: PartitionReader, isolation: Isolation, note: (records: KafkaRecord[]) => void) {
    const endNow = () => endOffset(this.link, this.topic, 0, isolation);
    for (let end = await endNow(); reader.position < end; ) {
      const records = await this.#next(reader);
      if (records.length > 0) note(records);
      else end = Math.min(end, await endNow());
    }
  }

  /** Damaged records are skipped as if lost. A replay writes its record again, and a missing declaration is noticed. */
  async #next(reader: PartitionReader): Promise<KafkaRecord[]> {
    const batches = await readOn(reader, (damage) => logDamage(this.link.client.log, damage));
    return batches.flatMap((records) => [...records]);
  }

  async #readProgress(): Promise<ProgressRecord[]> {
    const note = (records: KafkaRecord[]) => this.#noteProgress(records, this.#progress);
    return (await this.#readOn("committed", this.#progress, note)).map(([, record]) => record);
  }

  /** Returns whether a replay has changed. */
  #noteProgress(records: KafkaRecord[], progress: Map<string, ProgressRecord>): boolean {
    const found = this.#decode(records).flatMap(([, record]) =>
      record.kind === "replay" || record.kind === "bookmark" ? [record] : [],
    );
    for (const record of found) {
      progress.delete(`${record.kind}/${record.id}`);
      progress.set(`${record.kind}/${record.id}`, record);
    }
    return replaysIn(found).length > 0;
  }

  #decode(records: KafkaRecord[]): [number, ControlRecord][] {
    return records.flatMap(({ offset, key, value }): [number, ControlRecord][] => {
      const record = this.#values.read(value);
      const isNewer =
        record instanceof Unreadable
          ? record.fault === "unknown" && isControlKey(key)
          : "format" in record && record.format > FORMAT;
      if (isNewer) {
        const message = `The pipeline ${this.name} was written by a newer bicistream; upgrade, or use another --name.`;
        throw new BicistreamError("PIPELINE_MISMATCH", message);
      }
      if (!(record instanceof Unreadable)) return [[offset, record]];
      this.link.client.log.debug(`Ignored offset ${offset} of ${this.topic}: ${record.message}`);
      return [];
    });
  }
}
