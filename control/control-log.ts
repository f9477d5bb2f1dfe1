import { createHash } from "node:crypto";
import type { Observable } from "rxjs";
import { BicistreamError } from "../domain/errors.ts";
import { task } from "../domain/tasks.ts";
import type { KafkaRecord } from "../kafka/batch-reader.ts";
import { Link } from "../kafka/link.ts";
import type { Isolation } from "../kafka/offsets.ts";
import { Outbox } from "../kafka/outbox.ts";
import { PartitionReader } from "../kafka/partition-reader.ts";
import { Writer } from "../kafka/writer.ts";
import { type ControlRecord, controlReader, encodeControl, FORMAT, type ReplayRecord } from "../schemas/control.ts";
import { Unreadable } from "../schemas/reader.ts";
import type { Schema } from "../schemas/schema.ts";
import { topicName } from "./names.ts";

export type Declaration = Exclude<ControlRecord, ReplayRecord>;
export type Declared<Kind extends Declaration["kind"]> = Extract<Declaration, { kind: Kind }> & { offset: number };

/**
 * `NAME.control`: one small, compacted partition that says what a pipeline is.
 *
 * Replays' records are written in transactions and declarations are not. The two are read apart, so that the open
 * transaction of a dead replay cannot hide a declaration. Rival declarations have keys of their own, so compaction
 * keeps the first, which wins.
 */
export class ControlLog {
  readonly topic: string;
  readonly #link: Link;
  readonly #values = controlReader();
  readonly #declarations = new Map<number, Declaration>();
  /** In the order of their last record. */
  readonly #replays = new Map<string, ReplayRecord>();
  #declaredTo = 0;
  #replayedTo = 0;

  constructor(
    link: Link,
    readonly name: string,
  ) {
    this.#link = link;
    this.topic = topicName(name, "control");
  }

  /** All of this kind that are stored now, oldest first. */
  async declared<Kind extends Declaration["kind"]>(kind: Kind): Promise<Declared<Kind>[]> {
    const reader = this.#reader(this.#link, this.#declaredTo, "untransacted");
    for await (const records of reader.toEnd()) {
      for (const [offset, record] of this.#decode(records))
        if (record.kind !== "replay") this.#declarations.set(offset, record);
    }
    this.#declaredTo = Math.max(this.#declaredTo, reader.position);
    return [...this.#declarations]
      .filter(([, record]) => record.kind === kind)
      .map(([offset, record]) => ({ ...record, offset }) as Declared<Kind>);
  }

  async declare(...records: Declaration[]): Promise<void> {
    const outbox = new Outbox();
    for (const record of records) this.addTo(outbox, record);
    if (records.length > 0) await (await Writer.open(this.#link)).send(outbox);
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

  /** Whether the declaration still stands where it stood. It does not after a reset. */
  async holds({ offset, id }: Declared<"input" | "analysis">): Promise<boolean> {
    const records = await this.#reader(this.#link, offset, "untransacted").next(0, 1);
    return this.#decode(records).some(([at, record]) => at === offset && "id" in record && record.id === id);
  }

  /** Every replay, the newest last. */
  async replays(): Promise<ReplayRecord[]> {
    const reader = this.#reader(this.#link, this.#replayedTo, "committed");
    for await (const records of reader.toEnd()) this.#noteReplays(records, this.#replays);
    this.#replayedTo = reader.position;
    return [...this.#replays.values()];
  }

  /** The same, now and after each change. */
  followReplays(): Observable<ReplayRecord[]> {
    return task(async (signal, emit) => {
      const reader = this.#reader(new Link(this.#link.client, signal), 0, "committed");
      const replays = new Map<string, ReplayRecord>();
      for await (const records of reader.toEnd()) this.#noteReplays(records, replays);
      for (let changed = true; ; changed = this.#noteReplays(await reader.next(), replays)) {
        if (changed) emit([...replays.values()]);
      }
    });
  }

  addTo(outbox: Outbox, record: ControlRecord): Outbox {
    const id = record.kind === "schema" ? createHash("sha256").update(record.json).digest("hex") : record.id;
    return outbox.add(this.topic, 0, Buffer.from(`${record.kind}/${id}`), encodeControl(record));
  }

  #reader(link: Link, from: number, isolation: Isolation): PartitionReader {
    return new PartitionReader(link, this.topic, 0, from, isolation);
  }

  #noteReplays(records: KafkaRecord[], replays: Map<string, ReplayRecord>): boolean {
    const found = this.#decode(records).flatMap(([, record]) => (record.kind === "replay" ? [record] : []));
    for (const replay of found) {
      replays.delete(replay.id);
      replays.set(replay.id, replay);
    }
    return found.length > 0;
  }

  #decode(records: KafkaRecord[]): [number, ControlRecord][] {
    return records.flatMap(({ offset, value }): [number, ControlRecord][] => {
      const record = this.#values.read(value);
      if (record instanceof Unreadable ? record.fault === "unknown" : "format" in record && record.format > FORMAT) {
        const message = `The pipeline ${this.name} was written by a newer bicistream; upgrade, or use another --name.`;
        throw new BicistreamError("PIPELINE_MISMATCH", message);
      }
      if (!(record instanceof Unreadable)) return [[offset, record]];
      this.#link.client.log.debug(`Ignored offset ${offset} of ${this.topic}: ${record.message}`);
      return [];
    });
  }
}
