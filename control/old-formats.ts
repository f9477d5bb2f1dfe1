/** Converts the panes of format 1 into spans as they are read, and the places that format 2 saved in them. */
import { departuresPane } from "../analyses/uncorrected.ts";
import type { Calendar } from "../domain/calendar.ts";
import type { Pane } from "../domain/pane.ts";
import type { KafkaRecord } from "../kafka/batch-reader.ts";
import type { DamagedBatch } from "../kafka/damage.ts";
import { paneReader } from "../schemas/panes.ts";
import { Unreadable } from "../schemas/reader.ts";
import { damaged } from "./guard.ts";
import { type Coverage, type Part, type SavedCoverage, UNSEALED } from "./proof/coverage.ts";

/** The stream that format 1's panes count. It is numbered by the offsets of the movements. */
export const FORMAT_1 = "format 1";

function partOf(from: number, to: number, reachMs: number | null): Part {
  return { stream: FORMAT_1, ranges: [[from, to, null, null]], digest: 0, reach: to, reachMs, total: null };
}

/** The offset after the last movement record that made format 1's processor send panes. */
export const format1End = (coverage: Coverage): number => coverage.part(FORMAT_1)?.reach ?? 0;

export interface Format2Place {
  readonly coverage: SavedCoverage;
  readonly format1To?: number;
}

export function convertedPlace<Old extends Format2Place>({ format1To, ...place }: Old): Omit<Old, "format1To"> {
  const { proven, parts } = place.coverage;
  return format1To ? { ...place, coverage: { proven, parts: [partOf(0, format1To, null), ...parts] } } : place;
}

/** Format 1 sealed nothing. Each of its panes names the movement record that caused it, and the last says so. */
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
