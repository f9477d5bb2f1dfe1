/** The chosen windows as they stood at one moment. Only a window that has ended, and is counted whole, is ever shown. */

import { deficitOf } from "../../domain/pane.ts";
import type { ChosenWindow } from "../../domain/window.ts";
import type { Totals, WindowRow } from "../../state/totals.ts";
import type { EndedWindow, StationWindows, WindowFlow, WindowView } from "../protocol.ts";
import type { Moment } from "./moment.ts";

const MOST_RANKED = 5;

/** A window's period, and its rows. They are null if it cannot be shown, and the period is then that of the next one. */
interface LatestWindow {
  readonly startMs: number;
  readonly endMs: number;
  readonly rows: readonly WindowRow[] | null;
}

/** The latest window that had ended by this time and by the watermark. */
export function latestWindow(totals: Totals, window: ChosenWindow, atMs: number): LatestWindow {
  const { sizeMs, stepMs } = window;
  const lastMs = lastStartMs(totals, window, atMs);
  let startMs = Math.max(lastMs ?? startBy(window, atMs) + stepMs, firstStartMs(totals, window));
  while (!totals.windows.isCounted(window, startMs)) startMs += stepMs;
  return { startMs, endMs: startMs + sizeMs, rows: startMs === lastMs ? totals.windows.at(window, startMs) : null };
}

const startBy = ({ sizeMs, stepMs }: ChosenWindow, endMs: number) => Math.floor(endMs / stepMs) * stepMs - sizeMs;

/** Null while there is no watermark. */
function lastStartMs({ clock }: Totals, window: ChosenWindow, atMs: number): number | null {
  // When all replays are complete, nothing more is to come. The watermark may then stand in the earliest month.
  const reachedMs = clock.complete && clock.now?.ended ? Infinity : clock.watermarkMs;
  return reachedMs === null ? null : startBy(window, Math.min(atMs, reachedMs));
}

/** Before the first hour with a trip nothing is known, which is not the same as a quiet window. */
function firstStartMs({ windows, trips }: Totals, window: ChosenWindow): number {
  const hoursMs = trips.days[0]?.departures.map(([startMs]) => startMs) ?? [];
  const firstMs = hoursMs.length > 0 ? startBy(window, Math.min(...hoursMs)) + window.stepMs : -Infinity;
  return Math.max(firstMs, windows.countedFromMs(window), trips.keptFromMs);
}

export function windowView({ totals, atMs }: Moment, window: ChosenWindow): WindowView {
  const { startMs, endMs, rows } = latestWindow(totals, window, atMs);
  // The sort is stable, and rows come in order of id.
  const fastest = (sign: number): WindowFlow[] =>
    (rows ?? [])
      .filter((row) => sign * deficitOf(row) > 0)
      .sort((a, b) => sign * (deficitOf(b) - deficitOf(a)))
      .slice(0, MOST_RANKED)
      .map(({ station, departures, arrivals }) => ({
        station: String(totals.stationKeys.idOf(station)),
        departures,
        arrivals,
      }));
  return { ...window, startMs, endMs, hasEnded: rows !== null, losing: fastest(1), gaining: fastest(-1) };
}

/** A station's windows that had ended on the moment's day. The first of them start on the day before. */
export function stationWindows(moment: Moment, window: ChosenWindow, id: string): StationWindows {
  const { totals, atMs, day } = moment;
  const { calendar, windows } = totals;
  const { name, sizeMs, stepMs } = window;
  const fromMs = startBy(window, calendar.startOf(day)) + stepMs;
  const lastMs = lastStartMs(totals, window, atMs) ?? -Infinity;
  const station = moment.riddenAs(id);
  const rows = new Map<number, WindowRow>();
  for (let on = calendar.at(fromMs).day; on <= day && station !== null; on++) {
    for (const [startMs, row] of windows.ofStation(window, station, on)) rows.set(startMs, row);
  }

  const ended: EndedWindow[] = [];
  for (let startMs = Math.max(fromMs, firstStartMs(totals, window)); startMs <= lastMs; startMs += stepMs) {
    const { departures = 0, arrivals = 0 } = rows.get(startMs) ?? {};
    if (windows.isCounted(window, startMs)) ended.push({ endMs: startMs + sizeMs, departures, arrivals });
  }
  return { name, ended };
}
