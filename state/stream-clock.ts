import { entry } from "../common/collections.ts";
import type { Calendar, Day } from "../domain/calendar.ts";
import type { Tick } from "../domain/event.ts";
import { CLOCK_SLACK_MS } from "../domain/stock.ts";
import type { ReplayNotes } from "../domain/warning.ts";
import type { StreamProgress } from "./totals.ts";

export interface SavedClock {
  readonly ticks: [partition: number, tick: Tick][];
  readonly unpassed: [partition: number, days: Day[]][];
  readonly partitionOf: [station: number, partition: number][];
  readonly endings: [replay: string, partitions: number[]][];
  readonly polledMs: number;
  readonly reached?: [replay: string | null, ticks: [partition: number, tick: Tick][]][];
}

/** Whether the tick comes from a live source itself, and not from a replay or an imported history. */
export const isPoll = ({ replay, progress }: Tick): boolean => replay === null && progress === null;

/** Tracks the stream's time on each partition. That decides which hours are final, and so can raise alerts. */
export class StreamClock implements StreamProgress {
  readonly #ticks: Map<number, Tick>;
  /**
   * For each partition, the days that have received data and whose end the stream has not passed yet. Comparing a day
   * with the stream's time would not be enough: replaying an earlier month would withdraw every alert of a later month.
   */
  readonly #unpassed: Map<number, Set<Day>>;
  readonly #partitionOf: Map<number, number>;
  /** For each replay seen, the partitions on which its last tick has arrived. */
  readonly #endings: Map<string, Set<number>>;
  /** For each replay, or null for a live source, its newest tick on each partition. */
  readonly #reached: Map<string | null, Map<number, Tick>>;
  /** The latest time of any poll. */
  #polledMs: number;

  /**
   * What the control topic says of the replays. It is read separately from the panes, so a replay's end, which brings its
   * warnings, can arrive after the last tick. And ticks alone may not reveal a replay, since Kafka may have lost them all.
   */
  replays: readonly ReplayNotes[] = [];

  constructor(
    private readonly calendar: Calendar,
    private readonly partitions: number,
    saved?: SavedClock,
  ) {
    this.#ticks = new Map(saved?.ticks);
    this.#unpassed = new Map(saved?.unpassed.map(([partition, days]) => [partition, new Set(days)]));
    this.#partitionOf = new Map(saved?.partitionOf);
    this.#endings = new Map(saved?.endings.map(([replay, ended]) => [replay, new Set(ended)]));
    this.#polledMs = saved?.polledMs ?? 0;
    this.#reached = new Map(saved?.reached?.map(([replay, ticks]) => [replay, new Map(ticks)]));
  }

  save(): SavedClock {
    return {
      ticks: [...this.#ticks],
      unpassed: Array.from(this.#unpassed, ([partition, days]) => [partition, [...days]]),
      partitionOf: [...this.#partitionOf],
      endings: Array.from(this.#endings, ([replay, ended]) => [replay, [...ended]]),
      polledMs: this.#polledMs,
      reached: Array.from(this.#reached, ([replay, ticks]) => [replay, [...ticks]]),
    };
  }

  /**
   * A live source's reading cannot be later than this. It is never before a poll, so a machine whose clock was set back
   * does not take its own history for the future.
   */
  get latestReadingMs(): number {
    return Math.max(Date.now(), this.#polledMs) + CLOCK_SLACK_MS;
  }

  /** The days whose end some partition has not passed yet. Only these days can have an open alert from trips. */
  get unpassedDays(): Day[] {
    return [...new Set([...this.#unpassed.values()].flatMap((days) => [...days]))];
  }

  /** The newest tick of the partition that is furthest behind, or null before the first. */
  get now(): Tick | null {
    const ticks = [...this.#ticks.values()];
    const slowest = ticks.sort((a, b) => Number(a.ended) - Number(b.ended) || a.streamMs - b.streamMs)[0];
    if (!slowest) return null;
    return ticks.length < this.partitions ? { ...slowest, ended: false } : slowest;
  }

  /**
   * It follows the replay that is being played, or else the newest one that has reached every partition. A partition's
   * newest tick would not do, since it may be from an earlier replay that sent lost records again.
   */
  get watermarkMs(): number | null {
    const played = this.now?.ended ? [] : [this.now?.replay ?? null];
    const ticks = [...this.#reached.keys(), ...this.replays.map(({ id }) => id), ...played]
      .map((replay) => [...(this.#reached.get(replay)?.values() ?? [])])
      .findLast(({ length }) => length === this.partitions);
    // A replay's files may go back in time, so the slowest partition is the one with the least progress.
    return ticks?.sort((a, b) => (a.progress ?? 1) - (b.progress ?? 1) || a.streamMs - b.streamMs)[0]?.streamMs ?? null;
  }

  /** The time of the partition's newest tick. */
  timeOn(partition: number): number {
    return this.#ticks.get(partition)?.streamMs ?? -Infinity;
  }

  get isLevel(): boolean {
    return new Set(Array.from(this.#ticks.values(), ({ streamMs }) => streamMs)).size < 2;
  }

  /** The time that the slowest partition has reached, or `Infinity` if no partition is behind another. */
  get reachedMs(): number {
    const ticks = [...this.#ticks.values()];
    if (ticks.length === 0) return Infinity;
    if (ticks.length < this.partitions || new Set(ticks.map(({ replay }) => replay)).size > 1) return -Infinity;
    const hasEnded = ticks.every(({ ended }) => ended);
    return this.isLevel || hasEnded ? Infinity : Math.min(...ticks.map(({ streamMs }) => streamMs));
  }

  /** Whether the stream comes from a live feed, whose station ids are not those of the files. */
  get live(): boolean {
    return this.now?.replay === null;
  }

  /** Whether there was at least one replay, and every replay has arrived completely. */
  get complete(): boolean {
    const begun = this.replays.flatMap(({ id, published }) => (published ? [id] : []));
    return this.#endings.size > 0 && [...this.#endings.keys(), ...begun].every((replay) => this.hasEnded(replay));
  }

  hasEnded(replay: string): boolean {
    const isUnfinished = this.replays.some(({ id, ended }) => id === replay && !ended);
    return this.#endings.get(replay)?.size === this.partitions && !isUnfinished;
  }

  /** The time up to which this station's hours on this day are final. `Infinity` once the stream has left the day. */
  passedMs(day: Day, station: number): number {
    const partition = this.#partitionOf.get(station);
    if (partition === undefined || !this.#unpassed.get(partition)?.has(day)) return Infinity;
    return this.timeOn(partition);
  }

  /** Whether the tick changes the clock. The ticks of a paused replay do not. */
  isMovedBy(partition: number, { replay, streamMs, ended }: Tick): boolean {
    const last = this.#ticks.get(partition);
    return last?.replay !== replay || last.streamMs !== streamMs || last.ended !== ended;
  }

  touch(partition: number, day: Day, flows: readonly { station: number }[]): void {
    entry(this.#unpassed, partition, () => new Set<Day>()).add(day);
    for (const { station } of flows) this.#partitionOf.set(station, partition);
  }

  /** Applies a tick. Returns the days whose final hours may have changed. */
  advance(partition: number, tick: Tick): Day[] {
    this.#ticks.set(partition, tick);
    const reached = entry(this.#reached, tick.replay, () => new Map<number, Tick>());
    if (!reached.get(partition)?.ended) reached.set(partition, tick);
    if (isPoll(tick)) this.#polledMs = Math.max(this.#polledMs, tick.streamMs);
    if (tick.replay !== null) {
      const ended = entry(this.#endings, tick.replay, () => new Set<number>());
      if (tick.ended) ended.add(partition);
    }
    const unpassed = this.#unpassed.get(partition) ?? new Set();
    const days = [...unpassed];
    for (const day of days) if (tick.ended || this.calendar.firstHourOf(day + 1) <= tick.streamMs) unpassed.delete(day);
    return days;
  }
}
