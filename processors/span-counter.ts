import assert from "node:assert";
import { Coverage, gapsIn, joined, type Part, UNSEALED } from "../control/proof/coverage.ts";
import type { PaneSpans } from "../control/proof/pane-spans.ts";
import { freshIn, type MovementSeal, type Span } from "../control/proof/span.ts";
import { type StreamEvent, tickAt } from "../domain/event.ts";
import { Facts } from "../domain/facts.ts";
import type { Pane } from "../domain/pane.ts";
import type { KafkaRecord } from "../kafka/batch-reader.ts";
import { movementReader } from "../schemas/events.ts";
import type { Processor } from "./processor.ts";

/** Fewer and larger spans of panes cost less, but a fold must hold a span in memory until its seal arrives. */
const MOST_EVENTS = 100_000;

const CLOSE = tickAt(0);

export type Decode = (records: readonly KafkaRecord[]) => Promise<StreamEvent[]>;

/** Builds the next span of panes from the movements that are not counted yet. Each span needs a new counter. */
export class SpanCounter {
  events = 0;
  rejected = 0;
  streamMs: number | null;
  readonly #panes: Pane[] = [];
  readonly #reader = movementReader();
  readonly #movements = new Facts();
  /** A `Coverage` would not work here, because it would forget the ranges of a replay that fits in one span. */
  #part: Part | undefined;
  #isWanted = false;

  /**
   * `sent` describes what the panes topic holds, and `place` names the partition of the movements in errors.
   * `unsealedTo` is the offset after the last record that the processor has counted and that belongs to no span.
   */
  constructor(
    private readonly processor: Processor,
    private readonly sent: Pick<PaneSpans, "coverage" | "streamMs">,
    private readonly place: string,
    private unsealedTo = 0,
  ) {
    this.streamMs = sent.streamMs;
  }

  get isEmpty(): boolean {
    return this.events === 0 && this.unsealedTo === 0;
  }

  /** A span counts one stream, so that a fold can leave out a replay that was replaced. */
  holdsOtherThan(stream: string): boolean {
    return stream === UNSEALED
      ? this.#part !== undefined
      : this.unsealedTo > 0 || (this.#part?.stream ?? stream) !== stream;
  }

  /** Whether to send the span now. `hasLag` means that more records are waiting, and `isIdle` that none came lately. */
  isDue(hasLag: boolean, isIdle: boolean): boolean {
    if (this.isEmpty) return false;
    // A third-party producer sends no ticks, so its movements are sent on without waiting for a tick.
    return this.#isWanted || isIdle || this.events >= MOST_EVENTS || (this.unsealedTo > 0 && !hasLag);
  }

  async addSpan(span: Span<MovementSeal>, decode: Decode): Promise<void> {
    const { replay, count, total } = span.seal;
    const { coverage } = this.sent;
    assert(!this.holdsOtherThan(replay), "a span would count two streams");
    const taken = new Coverage(this.place, { proven: [], parts: this.#part ? [this.#part] : [] });
    const { records, part } = freshIn(span, coverage, taken);
    if (coverage.isProven(replay)) return;
    const known = coverage.part(replay);
    const isNews = count === 0 ? part.reach >= (known?.reach ?? 0) : records.length > 0;
    if (!isNews && (total === undefined || known?.total === total)) return;

    this.#part = joined(this.#part, part);
    for (const event of await decode([...this.#countMovements(records), span.last])) this.#handle(event);
  }

  async addUnsealed(record: KafkaRecord, decode: Decode): Promise<void> {
    const isKnown = this.sent.coverage.has(UNSEALED, record.offset);
    const [event] = await decode([record]);
    assert(event);
    if (isKnown && !this.#isNewerThanSent(event)) return;
    this.unsealedTo = record.offset + 1;
    this.#handle(event);
  }

  /** Closes every window. Returns all the panes, and the facts that they count. */
  close(): { panes: Pane[]; parts: Part[] } {
    const closed = this.processor.handle(CLOSE) ?? [];
    const panes = [...this.#panes, ...closed.filter((pane) => pane !== CLOSE)];
    // A station description with no time takes the time of its span's last tick, but this span may have no tick.
    const hasTick = panes.some(({ kind }) => kind === "tick");
    const dated = (pane: Pane): Pane =>
      pane.kind === "stations" && !hasTick ? { ...pane, timeMs: pane.timeMs ?? this.streamMs } : pane;
    return { panes: panes.map(dated), parts: [...(this.#part ? [this.#part] : []), this.#unsealedPart()] };
  }

  /** Counts the movements that can be read into columns, and returns the other records. A movement causes no pane, so it may go first. */
  #countMovements(records: readonly KafkaRecord[]): KafkaRecord[] {
    const movements = this.#movements;
    movements.clear();
    const others = records.filter((record) => !this.#reader.readInto(movements, record));
    this.processor.handleAll(movements, () => assert.fail("a movement caused a pane"));
    this.events += movements.length;
    return others;
  }

  #handle(event: StreamEvent): void {
    this.events++;
    for (const pane of this.processor.handle(event) ?? []) this.#panes.push(pane);
    if (event.kind === "rejection") this.rejected++;
    if (event.kind !== "tick") return;
    this.streamMs = event.streamMs;
    this.#isWanted ||= event.closesAll;
  }

  /**
   * After the broker loses the end of a partition, another producer's readings get offsets that are marked as counted. So we
   * recognise them by their time. Taking a reading twice changes nothing.
   */
  #isNewerThanSent(event: StreamEvent): boolean {
    const timeMs =
      "timeMs" in event ? (event.timeMs ?? null) : event.kind === "tick" && !event.replay ? event.streamMs : null;
    return timeMs !== null && timeMs > (this.sent.streamMs ?? Infinity);
  }

  /**
   * Every span has this part, even if it is empty. From its `reach`, a fold can see that an earlier span is missing.
   */
  #unsealedPart(): Part {
    const { streamMs } = this;
    const known = this.sent.coverage.part(UNSEALED);
    const reach = Math.max(this.unsealedTo, known?.reach ?? 0);
    const part = { stream: UNSEALED, ranges: known?.ranges ?? [], digest: 0, reach, reachMs: streamMs, total: null };
    const ranges = gapsIn(part)
      .map(([from, to]) => [from, Math.min(to, this.unsealedTo), this.sent.streamMs, streamMs] as const)
      .filter(([from, to]) => from < to);
    return { ...part, ranges };
  }
}
