import { departuresPane } from "../../analyses/uncorrected.ts";
import type { Calendar } from "../../domain/calendar.ts";
import type { Pane } from "../../domain/pane.ts";
import type { KafkaRecord } from "../../kafka/batch-reader.ts";
import type { DamagedBatch } from "../../kafka/damage.ts";
import { paneReader } from "../../schemas/panes.ts";
import { Unreadable } from "../../schemas/reader.ts";
import { damaged } from "../guard.ts";
import { format1End, partOf } from "../old-formats.ts";
import { type Coverage, UNSEALED } from "./coverage.ts";

/** Turns format 1's unsealed panes into spans. Each names the movement record that caused it, and the last says so. */
export class Format1Panes {
  readonly #values = paneReader();
  #panes: Pane[] = [];
  #cause = -1;
  #firstOffset = Infinity;

  /** `coverage` is the reader's own, and `place` names the partition in an error. */
  constructor(
    private readonly coverage: Coverage,
    private readonly calendar: Calendar,
    private readonly place: string,
  ) {}

  /** The offset at which a new reader must start, so as not to miss an unfinished emission. */
  get firstOffset(): number {
    return this.#isPast ? Infinity : this.#firstOffset;
  }

  /** Format 1's panes come before every span, and each span has a part of the unsealed stream. */
  get #isPast(): boolean {
    return this.coverage.part(UNSEALED) !== undefined;
  }

  /** Throws if the batch may hold panes of format 1, which nobody can send again. */
  refuse(damage: DamagedBatch): void {
    if (!this.#isPast) throw damage;
  }

  /** The span that this unsealed record completes, if any. */
  add(record: KafkaRecord) {
    if (this.#isPast) return null;
    const value = this.#values.read(record.value);
    if (value instanceof Unreadable) {
      if (value.fault === "corrupt") throw damaged(`Offset ${record.offset} of ${this.place}, is corrupt`);
      return null;
    }
    const { offset, last, pane } = value;
    // A processor whose offsets had expired sent its panes again.
    if (offset < format1End(this.coverage)) return null;
    if (offset !== this.#cause) [this.#cause, this.#panes, this.#firstOffset] = [offset, [], record.offset];
    this.#panes.push(pane, ...departuresPane(pane, this.calendar));
    if (!last) return null;
    this.#firstOffset = Infinity;
    const panes = this.#panes;
    const streamMs = pane.kind === "tick" ? pane.streamMs : null;
    const parts = [partOf(format1End(this.coverage), offset + 1, streamMs)];
    return { parts, streamMs, offset: record.offset, panes: () => panes };
  }
}
