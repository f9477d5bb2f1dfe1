import { damaged } from "../../control/guard.ts";
import type { Pane } from "../../domain/pane.ts";
import type { KafkaRecord } from "../../kafka/record-batch.ts";
import type { PaneRecord } from "../../schemas/panes.ts";
import { rejectionOf, Unreadable, type ValueReader } from "../../schemas/reader.ts";
import type { Totals } from "../totals/totals.ts";

/** Folds one partition of `NAME.panes` into the totals, an input record's panes at a time. */
export class PaneFolder {
  /** The offset after the last record whose panes are in the totals. */
  foldedTo = 0;
  #panes: Pane[] = [];

  constructor(
    private readonly totals: Totals,
    private readonly topic: string,
    private readonly partition: number,
    private readonly values: ValueReader<PaneRecord>,
    private readonly announcedSchemas: () => Promise<string[]>,
  ) {}

  async fold(records: readonly KafkaRecord[]): Promise<void> {
    const { totals, topic, partition } = this;
    const values = await this.values.readAll(records, this.announcedSchemas);
    values.forEach((value, i) => {
      const record = records[i]!;
      if (value instanceof Unreadable) {
        // A pane that cannot be read cannot be skipped: its counts would be missing.
        if (value.fault === "corrupt")
          throw damaged(`Offset ${record.offset} of ${topic}, partition ${partition}, is corrupt`);
        totals.reject(rejectionOf(value, topic, partition, record));
      } else {
        this.#panes.push(value.pane);
        if (value.last) totals.fold({ partition, offset: value.offset, panes: this.#panes.splice(0) });
      }
      if (this.#panes.length === 0) this.foldedTo = record.offset + 1;
    });
  }
}
