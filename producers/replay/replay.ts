import { asyncScheduler, defer, finalize, of, repeat, type SchedulerLike, takeWhile, timer } from "rxjs";
import { DAY_MS } from "../../domain/calendar.ts";
import { type Pace, tickAt } from "../../domain/event.ts";
import { Facts } from "../../domain/facts.ts";
import type { Batch, Batches } from "../batches.ts";
import { Playhead } from "./playhead.ts";
import type { Timeline } from "./timeline.ts";

/** At full speed, all windows are closed only this often, because a few large panes cost less than many small ones. */
const CLOSE_ALL_EVERY_MS = 5000;
/**
 * A longer wait between two batches is a stop of the process or the broker. The pace goes on after it, and does not
 * make up for it.
 */
const LONGEST_BEAT_MS = 2000;
/** Readings cannot be summed, so a processor holds each one until its window closes. This many force a closing tick. */
const MOST_HELD_READINGS = 20_000;

/**
 * If nobody watches the totals before the end, windows are not closed at intervals, because a shuffled month would hand
 * over nearly all of its hours each time. To bound memory, they are closed when `wordsAhead` adds up to this. That is
 * about two million trips with EMT's user codes.
 */
const MOST_HELD_UNWATCHED = 18_000_000;

/**
 * Estimates the memory, in 32-bit words, of the facts that are over a day ahead of the stream's time. Ticks will not
 * close their windows soon. A sorted file has almost no such facts, but in a shuffled file nearly all are.
 */
function wordsAhead({ length, timeMs, user }: Facts, streamMs: number): number {
  let words = 0;
  for (let row = 0; row < length; row++) {
    if (timeMs[row]! > streamMs + DAY_MS) words += Math.max(1, user.starts[row + 1]! - user.starts[row]!);
  }
  return words;
}

export interface ReplayOptions {
  readonly id: string;
  /** The pace is read again for every batch, so it may be changed while the replay runs. */
  readonly pace: Readonly<Pace>;
  /** Everything before this time is played at full speed. */
  readonly startAtMs?: number | undefined;
  /** About how many facts go into one batch. */
  readonly batchSize: number;
  /** The time between a paced replay's batches. */
  readonly beatMs: number;
  /** Nobody looks at the totals before the end. */
  readonly isUnwatched?: boolean;
  readonly scheduler?: SchedulerLike;
}

/** Plays a timeline by event time. The last tick closes everything. */
export function replay(timeline: Timeline, options: ReplayOptions): Batches {
  const { id, pace, batchSize, beatMs, isUnwatched = false, scheduler = steady } = options;
  return (publish) => {
    const playhead = new Playhead(timeline, options.startAtMs);
    const hurried = () => pace.speed === Infinity && !pace.paused;
    let beatAtMs: number | undefined;
    let lastSpeed: number | null = null;
    let closedAtMs = scheduler.now();
    let heldReadings = 0;
    let held = 0;

    const beat = async (): Promise<Batch> => {
      const nowMs = scheduler.now();
      const speed = hurried() ? null : pace.paused ? 0 : pace.speed;
      const elapsedMs = Math.min(nowMs - (beatAtMs ?? nowMs), LONGEST_BEAT_MS);
      if (speed !== lastSpeed) playhead.forgive();
      lastSpeed = speed;
      const facts =
        speed === 0
          ? new Facts(0)
          : await (speed === null ? playhead.takeNext(batchSize) : playhead.takeDue(elapsedMs * speed, batchSize));
      // The first batch waits for the buffer to fill. That wait must not count as elapsed time.
      beatAtMs = beatAtMs === undefined ? scheduler.now() : nowMs;
      const { streamMs, ended, progress, behind } = playhead;
      for (const { kind } of facts.objects) if (kind === "reading") heldReadings++;
      if (isUnwatched) held += wordsAhead(facts, streamMs ?? 0);
      const isDue = isUnwatched ? held >= MOST_HELD_UNWATCHED : nowMs - closedAtMs >= CLOSE_ALL_EVERY_MS;
      const isOverdue = isDue || heldReadings >= MOST_HELD_READINGS;
      const closesAll = ended || (speed !== null && !behind) || isOverdue;
      if (closesAll) [closedAtMs, heldReadings, held] = [nowMs, 0, 0];
      const tick = tickAt(streamMs ?? 0, { replay: id, closesAll, ended, progress, speed });
      await publish({ facts, tick });
      return { facts, tick };
    };

    return defer(beat).pipe(
      repeat({ delay: () => (hurried() || playhead.behind ? of(0) : timer(beatMs, scheduler)) }),
      takeWhile(({ tick }) => !tick.ended, true),
      finalize(() => void playhead.close().catch(() => {})),
    );
  };
}

/** rxjs's own scheduler tells the time by `Date.now`, which jumps when the machine's clock is set. */
const steady: SchedulerLike = { now: () => performance.now(), schedule: asyncScheduler.schedule.bind(asyncScheduler) };
