import { damaged } from "../../control/guard.ts";
import type { Pane } from "../../domain/pane.ts";
import type { Vitals } from "../../domain/vitals.ts";
import type { KafkaRecord } from "../../kafka/batch-reader.ts";
import { partitionsOf } from "../../kafka/offsets.ts";
import type { Topic } from "../../kafka/outbox.ts";
import type { PartitionReader } from "../../kafka/partition-reader.ts";
import { paneReader } from "../../schemas/panes.ts";
import { rejectionOf, Unreadable } from "../../schemas/reader.ts";
import type { Totals } from "../../state/totals.ts";

/** What a follower needs of Kafka. */
export interface PaneAccess {
  readonly topic: Topic;
  /** From the partition's very start. */
  reader(partition: number): Pick<PartitionReader, "next" | "position" | "end">;
  ends(): Promise<number[]>;
  /** Those that writers have announced. */
  schemas(): Promise<string[]>;
}

interface Lane {
  readonly partition: number;
  readonly reader: ReturnType<PaneAccess["reader"]>;
  /** The panes so far of an input record whose last one has yet to come. */
  readonly panes: Pane[];
  foldedTo: number;
}

/** Reads all of `NAME.panes` into totals, from its start. That is all the state that a sink or a monitor needs. */
export class PaneFollower {
  readonly #lanes: readonly Lane[];
  readonly #values = paneReader();

  constructor(
    private readonly access: PaneAccess,
    readonly totals: Totals,
    private readonly vitals: Vitals,
  ) {
    this.#lanes = partitionsOf(access.topic).map((partition) => ({
      partition,
      reader: access.reader(partition),
      panes: [],
      foldedTo: 0,
    }));
    vitals.measureLag = () => this.#lanes.reduce((sum, { reader }) => sum + reader.end - reader.position, 0);
  }

  /** By partition, the offset after the last record whose panes are in the totals. */
  get foldedTo(): number[] {
    return this.#lanes.map(({ foldedTo }) => foldedTo);
  }

  /** Folds up to these offsets and no further; by default, to the present end. */
  async catchUp(limits?: readonly number[]): Promise<void> {
    const ends = await this.access.ends();
    const catchUp = async (lane: Lane) => {
      const { reader, partition } = lane;
      const end = Math.min(ends[partition]!, limits?.[partition] ?? Infinity);
      while (reader.position < end) {
        const records = (await reader.next()).filter(({ offset }) => offset < end);
        reader.position = Math.min(reader.position, end);
        await this.#fold(lane, records);
      }
    };
    await Promise.all(this.#lanes.map(catchUp));
  }

  /** Goes on folding for as long as the readers work. */
  async follow(onChange: () => void): Promise<void> {
    const follow = async (lane: Lane) => {
      for (;;) {
        const records = await lane.reader.next();
        await this.#fold(lane, records);
        if (records.length > 0) onChange();
      }
    };
    await Promise.all(this.#lanes.map(follow));
  }

  async #fold(lane: Lane, records: readonly KafkaRecord[]): Promise<void> {
    const { partition, panes } = lane;
    const topic = this.access.topic.name;
    const values = await this.#values.readAll(records, this.access.schemas);
    values.forEach((value, i) => {
      const record = records[i]!;
      if (value instanceof Unreadable) {
        // A pane of ours that cannot be read cannot be skipped: its counts would be missing.
        if (value.fault === "corrupt")
          throw damaged(`Offset ${record.offset} of ${topic}, partition ${partition}, is corrupt`);
        this.totals.reject(rejectionOf(value, topic, partition, record));
      } else {
        panes.push(value.pane);
        if (value.last) this.totals.fold({ partition, offset: value.offset, panes: panes.splice(0) });
      }
      if (panes.length === 0) lane.foldedTo = record.offset + 1;
    });
    this.vitals.records += records.length;
  }
}
