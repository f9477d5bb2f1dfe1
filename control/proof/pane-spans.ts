/**
 * The spans of `NAME.panes`. Each span holds all the panes of some facts, with no window left open. A record with no
 * value carries its seal.
 */
import type { Log } from "../../common/log.ts";
import type { Calendar } from "../../domain/calendar.ts";
import type { Pane } from "../../domain/pane.ts";
import type { KafkaRecord } from "../../kafka/batch-reader.ts";
import type { DamagedBatch } from "../../kafka/damage.ts";
import type { Mark } from "../../kafka/offsets.ts";
import type { LogReader, PartitionLog } from "../../kafka/partition-reader.ts";
import { paneReader } from "../../schemas/panes.ts";
import { Unreadable } from "../../schemas/reader.ts";
import { damaged } from "../guard.ts";
import { Coverage, NOTHING_COVERED, type Part, type SavedCoverage } from "./coverage.ts";
import { Format1Panes } from "./format-1-panes.ts";
import { logDamage, placeOf, readOn } from "./mends.ts";
import { type Seal, SpanCollector } from "./span.ts";

export interface PaneSeal extends Seal {
  /** The facts that the panes count. */
  readonly parts: readonly Part[];
  /** The stream time of the last tick. */
  readonly streamMs: number | null;
}

const isSeal = ({ parts }: PaneSeal) =>
  parts.every(({ stream, ranges, reach }) => typeof stream === "string" && ranges.every(Array.isArray) && reach >= 0);

/** The position of a reader in one partition of the panes, and what it has taken so far. This is plain data. */
export interface PanePlace {
  readonly offset: number;
  readonly mark: Mark | null;
  readonly coverage: SavedCoverage;
  readonly streamMs: number | null;
}

export const PANES_START: PanePlace = { offset: 0, mark: null, coverage: NOTHING_COVERED, streamMs: null };

export interface PaneSpan extends Pick<PaneSeal, "parts" | "streamMs"> {
  /** The offset of its last record. */
  readonly offset: number;
  /** A processor that reads back what it sent never needs them decoded. */
  panes(): Pane[];
}

export interface PaneReading {
  /** The format in which the pipeline was made. */
  readonly format: number;
  readonly calendar: Calendar;
  readonly log: Log;
}

export type Found =
  /** A span with only new facts. They are now part of the coverage. */
  | { readonly kind: "span"; readonly span: PaneSpan }
  /** A span with facts that were counted before. Panes cannot be divided, so the processor resends any new facts. */
  | { readonly kind: "repeat"; readonly offset: number; readonly isPartial: boolean }
  | { readonly kind: "foreign"; readonly record: KafkaRecord; readonly why: Unreadable };

/**
 * Decides which panes of one partition count. The fold uses it, and so does the processor, which reads back what it
 * sent. The decision depends on nothing but the log, so the processor knows exactly what every fold lacks.
 */
export class PaneSpans {
  readonly reader: LogReader;
  readonly coverage: Coverage;
  readonly values = paneReader();
  streamMs: number | null;
  readonly #spans = new SpanCollector(isSeal);
  readonly #format1: Format1Panes | null;
  /** The offset up to which records have been taken. Between `fetch` and `take`, the reader's position is ahead. */
  #takenTo: number;

  constructor(
    readonly log: PartitionLog,
    from: PanePlace,
    private readonly options: PaneReading,
  ) {
    this.reader = log.reader(from.offset, from.mark);
    this.coverage = new Coverage(placeOf(log), from.coverage);
    this.#format1 = options.format === 1 ? new Format1Panes(this.coverage, options.calendar, placeOf(log)) : null;
    this.streamMs = from.streamMs;
    this.#takenTo = from.offset;
  }

  get place(): PanePlace {
    const offset = Math.min(this.#takenTo, this.#spans.firstOffset, this.#format1?.firstOffset ?? Infinity);
    return { offset, mark: this.reader.mark, coverage: this.coverage.saved, streamMs: this.streamMs };
  }

  /** How many records it has left out because no seal proved them. */
  get dropped(): number {
    return this.#spans.dropped;
  }

  /** The next records, for `take`. */
  async fetch(waitMs?: number): Promise<KafkaRecord[]> {
    const onDamage = (damage: DamagedBatch) => {
      this.#format1?.refuse(damage);
      logDamage(this.options.log, damage);
    };
    return (await readOn(this.reader, onDamage, waitMs)).flatMap((records) => [...records]);
  }

  /** Handles the records from `fetch`. It is synchronous, so `place` always agrees with what `handle` was given. */
  take(records: readonly KafkaRecord[], handle: (found: Found) => void): void {
    for (const record of records) {
      const span = this.#spans.add(record);
      if (span === "unsealed") {
        const converted = this.#format1?.add(record);
        const why = converted ? null : this.values.read(record.value);
        if (converted) handle(this.#judge(converted));
        else if (why instanceof Unreadable) handle({ kind: "foreign", record, why });
      } else if (span) {
        handle(this.#judge({ ...span.seal, offset: record.offset, panes: () => span.records.map(this.#decode) }));
      }
    }
    this.#takenTo = this.reader.position;
  }

  #judge(span: PaneSpan): Found {
    const { known, fresh } = this.coverage.compare(span.parts);
    const bringsEnd = span.parts.some(
      ({ stream, total }) => total !== null && this.coverage.part(stream)?.total === null,
    );
    if (known > 0) return { kind: "repeat", offset: span.offset, isPartial: fresh > 0 || bringsEnd };
    for (const part of span.parts) this.coverage.add(part);
    this.streamMs = span.streamMs ?? this.streamMs;
    return { kind: "span", span };
  }

  /** A pane that is proven but cannot be read cannot be skipped: its counts would be missing. */
  readonly #decode = ({ offset, value }: KafkaRecord): Pane => {
    const read = this.values.read(value);
    if (read instanceof Unreadable) throw damaged(`Offset ${offset} of ${placeOf(this.log)}, cannot be read`);
    return read.pane;
  };
}
