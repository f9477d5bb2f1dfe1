import type { Log } from "../../../common/log.ts";
import { HOUR_MS, hourStartMs } from "../../../domain/calendar.ts";
import { usage } from "../../../domain/errors.ts";
import { windowOptions } from "../../../domain/window.ts";
import type { Batch } from "../../../producers/batches.ts";
import type { Fold } from "../../../state/fold.ts";
import type { Uncounted } from "../../../state/windows/window-history.ts";
import { MOST_WINDOWS } from "../../options/values.ts";

/**
 * The windows of a watcher that has no broker. Its store keeps counts and not trips, so a new window cannot be counted
 * backwards, and one that was left out for a while would have a hole. So a history keeps every window that it was given.
 */
export class HistoryWindows {
  /** What a window would lack if it were added now. A movement in an hour that has not begun spoils only that hour. */
  #uncounted: Uncounted;

  constructor(private readonly fold: Fold) {
    this.#uncounted = fold.bookmarks.keep("uncounted", () => this.#uncounted) ?? byTheHour(fold);
  }

  /** Adds the windows that are new to the history. Returns whether there were any. */
  choose(given: readonly string[], log: Log): boolean {
    const { windows, calendar, settings } = this.fold;
    const added = given.filter((name) => !windows.names.includes(name));
    const others = windows.names.filter((name) => !given.includes(name));
    if (given.length + others.length > MOST_WINDOWS)
      throw usage(`A history has at most ${MOST_WINDOWS} windows, and this one keeps ${windowOptions(others)}.`);
    for (const name of added) windows.choose(name, this.#uncounted);
    this.fold.settings = { ...settings, windows: windows.names };

    if (others.length > 0) log.info(`The history goes on with ${windowOptions(others)}.`);
    for (const window of windows.chosen.filter(({ name }) => added.includes(name))) {
      const fromMs = windows.countedFromMs(window);
      if (fromMs > 0)
        log.warn(
          `${windowOptions([window.name])} is new to the history, and counts from ${calendar.minuteText(fromMs)}.`,
        );
    }
    return added.length > 0;
  }

  note({ facts, tick }: Batch): void {
    let beforeMs = this.#uncounted.beforeMs ?? -Infinity;
    const hoursMs = new Set(this.#uncounted.hoursMs);
    for (let row = 0; row < facts.length; row++) {
      if (!facts.isMovement(row) && !facts.isOpening(row)) continue;
      const timeMs = facts.timeMs[row]!;
      if (hourStartMs(timeMs) > tick.streamMs) hoursMs.add(hourStartMs(timeMs));
      else beforeMs = Math.max(beforeMs, timeMs + 1);
    }
    this.#uncounted = uncounted(beforeMs, [...hoursMs]);
  }
}

const uncounted = (beforeMs: number, hoursMs: readonly number[]): Uncounted => ({
  beforeMs: Number.isFinite(beforeMs) ? beforeMs : null,
  hoursMs: hoursMs.filter((startMs) => startMs + HOUR_MS > beforeMs),
});

/** A store of version 1 knows its movements only by the hour. */
function byTheHour({ trips, clock }: Fold): Uncounted {
  const hoursMs = trips.days.flatMap(({ departures }) => departures.map(([startMs]) => startMs));
  const lastBegunMs = hoursMs.reduce((last, ms) => (ms > last && ms <= clock.timeOn(0) ? ms : last), -Infinity);
  return uncounted(lastBegunMs + HOUR_MS, hoursMs);
}
