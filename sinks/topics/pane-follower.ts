import type { Pipeline } from "../../control/pipeline.ts";
import type { Vitals } from "../../domain/vitals.ts";
import { Link } from "../../kafka/link.ts";
import { endOffsets, partitionsOf } from "../../kafka/offsets.ts";
import { PartitionReader } from "../../kafka/partition-reader.ts";
import { paneReader } from "../../schemas/panes.ts";
import type { Totals } from "../totals/totals.ts";
import { PaneFolder } from "./pane-folder.ts";

/** Reads all of `NAME.panes` into totals, from its start. That is all the state that a sink or a monitor needs. */
export class PaneFollower {
  readonly #partitions: { reader: PartitionReader; folder: PaneFolder }[];

  constructor(
    private readonly pipeline: Pipeline,
    totals: Totals,
    private readonly vitals: Vitals,
    signal: AbortSignal,
  ) {
    const { link, panes, control } = pipeline;
    const values = paneReader();
    this.#partitions = partitionsOf(panes).map((partition) => ({
      reader: new PartitionReader(new Link(link.client, signal), panes.name, partition, 0),
      folder: new PaneFolder(totals, panes.name, partition, values, () => control.schemas()),
    }));
    vitals.measureLag = () => this.#partitions.reduce((sum, { reader }) => sum + reader.end - reader.position, 0);
  }

  /** By partition, how far the totals reflect the topic. */
  get foldedTo(): number[] {
    return this.#partitions.map(({ folder }) => folder.foldedTo);
  }

  /** Folds up to these offsets and no further; by default, to the present end. */
  async catchUp(limits?: readonly number[]): Promise<void> {
    const ends = await endOffsets(this.pipeline.link, this.pipeline.panes);
    await Promise.all(
      this.#partitions.map(async ({ reader, folder }, partition) => {
        const end = Math.min(ends[partition]!, limits?.[partition] ?? Infinity);
        while (reader.position < end) {
          const records = (await reader.next()).filter(({ offset }) => offset < end);
          reader.position = Math.min(reader.position, end);
          this.vitals.records += records.length;
          await folder.fold(records);
        }
      }),
    );
  }

  /** Goes on folding until the signal aborts. */
  async follow(onChange: () => void): Promise<void> {
    await Promise.all(
      this.#partitions.map(async ({ reader, folder }) => {
        for (;;) {
          const records = await reader.next();
          this.vitals.records += records.length;
          await folder.fold(records);
          if (records.length > 0) onChange();
        }
      }),
    );
  }
}
