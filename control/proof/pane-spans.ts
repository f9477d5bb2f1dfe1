/**
 * The spans of `NAME.panes`. Each span holds all the panes of some facts, with no window left open. A record with no
 * value carries its seal.
 */
import type { Log } from "../../common/log.ts";
import type { Pane } from "../../domain/pane.ts";
import type { KafkaRecord } from "../../kafka/batch-reader.ts";
import type { Mark } from "../../kafka/marks.ts";
import type { LogReader, PartitionLog } from "../../kafka/partition-log.ts";
import { paneReader } from "../../schemas/panes.ts";
import { Unreadable } from "../../schemas/reader.ts";
import { damaged } from "../guard.ts";
import { Coverage, NOTHING_COVERED, type Part, type SavedCoverage } from "./coverage.ts";
import { placeOf } from "./mends.ts";
import { logDamage, readOn } from "./reading.ts";
import { type Seal, type Span, SpanCollector } from "./span.ts";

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
  /** The panes in format 1 count the movements before this offset. */
  readonly format1To: number;
  readonly streamMs: number | null;
}

export const PANES_START: PanePlace = {
  offset: 0,
  mark: null,
  coverage: NOTHING_COVERED,
  format1To: 0,
  streamMs: null,
};

export type Found =
  /** A span with only new facts. They are now part of the coverage. */
  | { readonly kind: "span"; readonly span: Span<PaneSeal> }
  /** A span with facts that were counted before. Panes cannot be divided, so the processor resends any new facts. */
  | { readonly kind: "repeat"; readonly offset: number; readonly isPartial: boolean }
  | { readonly kind: "format 1"; readonly offset: number; readonly panes: readonly Pane[] }
  | { readonly kind: "foreign"; readonly record: KafkaRecord; readonly why: Unreadable };

/**
 * Decides which panes of one partition count. The fold uses it, and so does the processor, which reads back what it
 * sent. The decision depends on nothing but the log, so the processor knows exactly what every fold lacks.
 */
export class PaneSpans {
  readonly reader: LogReader;
  readonly coverage: Coverage;
  format1To: number;
  streamMs: number | null;
  readonly #spans = new SpanCollector(isSeal);
  readonly #values = paneReader();
  /** For format 1: the panes read so far of the emission that one movement record caused. */
  #emission: { readonly from: number; readonly offset: number; readonly panes: Pane[] } | null = null;
  /** The offset up to which records have been taken. Between `fetch` and `take`, the reader's position is ahead. */
  #takenTo: number;

  /** `mayHoldFormat1` says that the pipeline was made by a release that sealed nothing. */
  constructor(
    readonly log: PartitionLog,
    from: PanePlace,
    private readonly options: { readonly mayHoldFormat1: boolean; readonly log: Log },
  ) {
    this.reader = log.reader(from.offset, from.mark);
    this.coverage = new Coverage(placeOf(log), from.coverage);
    this.format1To = from.format1To;
    this.streamMs = from.streamMs;
    this.#takenTo = from.offset;
  }

  get place(): PanePlace {
    const { format1To, streamMs } = this;
    const offset = Math.min(this.#takenTo, this.#spans.firstOffset, this.#emission?.from ?? Infinity);
    return { offset, mark: this.reader.mark, coverage: this.coverage.saved, format1To, streamMs };
  }

  /** How many records it has left out because no seal proved them. */
  get dropped(): number {
    return this.#spans.dropped;
  }

  /** The next records, for `take`. */
  async fetch(waitMs?: number): Promise<KafkaRecord[]> {
    const batches = await readOn(
      this.reader,
      (damage) => {
        // Format 1's panes do not say what they count, so nobody can tell what to send again.
        if (this.options.mayHoldFormat1 && this.coverage.isEmpty) throw damage;
        logDamage(this.options.log, damage);
      },
      waitMs,
    );
    return batches.flatMap((records) => [...records]);
  }

  /** Handles the records from `fetch`. It is synchronous, so `place` always agrees with what `handle` was given. */
  take(records: readonly KafkaRecord[], handle: (found: Found) => void): void {
    for (const record of records) {
      const span = this.#spans.add(record);
      const found = span === "unsealed" ? this.#takeUnsealed(record) : span && this.#takeSpan(span);
      if (found) handle(found);
    }
    this.#takenTo = this.reader.position;
  }

  #takeSpan(span: Span<PaneSeal>): Found {
    const { parts, streamMs } = span.seal;
    const { known, fresh } = this.coverage.compare(parts);
    if (known > 0) return { kind: "repeat", offset: span.last.offset, isPartial: fresh > 0 };
    for (const part of parts) this.coverage.add(part);
    this.streamMs = streamMs;
    this.#emission = null;
    return { kind: "span", span };
  }

  #takeUnsealed(record: KafkaRecord): Found | null {
    const value = this.#values.read(record.value);
    if (value instanceof Unreadable) {
      // A pane of ours that cannot be read cannot be skipped: its counts would be missing.
      if (value.fault === "corrupt") throw damaged(`Offset ${record.offset} of ${placeOf(this.log)}, is corrupt`);
      return { kind: "foreign", record, why: value };
    }
    const { offset, last, pane } = value;
    // Two kinds of format 1 panes are ignored: repeats, which a processor sent when its offsets had expired, and panes
    // from an old processor that was still running after the first span.
    if (offset < this.format1To || !this.coverage.isEmpty) return null;
    if (this.#emission?.offset !== offset) this.#emission = { from: record.offset, offset, panes: [] };
    const { panes } = this.#emission;
    panes.push(pane);
    if (!last) return null;
    this.#emission = null;
    this.format1To = offset + 1;
    if (pane.kind === "tick") this.streamMs = pane.streamMs;
    return { kind: "format 1", offset, panes };
  }
}
