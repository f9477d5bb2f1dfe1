import { type Calendar, HOUR_MS, hourStartMs, MINUTE_MS } from "./calendar.ts";
import { usage } from "./errors.ts";

/** A way to cut time into numbered periods, in each of which the stations' departures and arrivals are counted. */
export interface Window {
  /** Processors count each step once, and a period is the sum of its steps. Steps are counted from 1970 in UTC. */
  readonly stepMs: number;
  numberAt(timeMs: number, calendar: Calendar): number;
  /** A period ends where the next one starts. */
  startOf(number: number, calendar: Calendar): number;
}

const ofSize = (sizeMs: number): Window => ({
  stepMs: sizeMs,
  numberAt: (timeMs) => Math.floor(timeMs / sizeMs),
  startOf: (number) => number * sizeMs,
});

/** A day is made of whole hours of UTC, so in a zone such as Asia/Kolkata it runs past midnight. */
const day: Window = {
  stepMs: HOUR_MS,
  numberAt: (timeMs, calendar) => calendar.at(hourStartMs(timeMs)).day,
  startOf: (number, calendar) => calendar.firstHourOf(number),
};

export const WINDOWS = { hour: ofSize(HOUR_MS), day };
export type WindowName = keyof typeof WINDOWS;

/**
 * A window that the user chose with `--window`. One starts at each multiple of its step since 1970, so they overlap if
 * the step is shorter than the size. Its name gives both in minutes: `15m`, `60m-5m`.
 */
export interface ChosenWindow {
  readonly name: string;
  readonly sizeMs: number;
  readonly stepMs: number;
}

export const windowName = (sizeMinutes: number, stepMinutes: number): string =>
  sizeMinutes === stepMinutes ? `${sizeMinutes}m` : `${sizeMinutes}m-${stepMinutes}m`;

function windowNamed(name: string): ChosenWindow {
  const [sizeMs = 0, stepMs = sizeMs] = name.split("-").map((part) => Number.parseInt(part, 10) * MINUTE_MS);
  return { name, sizeMs, stepMs };
}

/** Each window once, by size and then step. */
export const windowsOf = ({ windows = [] }: { readonly windows?: readonly string[] | undefined }): ChosenWindow[] =>
  [...new Set(windows)].map(windowNamed).sort((a, b) => a.sizeMs - b.sizeMs || a.stepMs - b.stepMs);

/** The options that ask for these windows: `--window 15m --window 60m/5m`. */
export const windowOptions = (names: readonly string[]): string =>
  names.map((name) => `--window ${name.replace("-", "/")}`).join(" ");

/** Such data would put all of an hour's departures into its first step. `what` names the data. */
export function refuseFinerWindows(names: readonly string[] | undefined, what: string): void {
  const finer = windowsOf({ windows: names }).filter(({ stepMs }) => stepMs < HOUR_MS);
  if (finer.length === 0) return;
  throw usage(
    `The trips of ${what} give only the hour in which they start, so they cannot be counted with ${windowOptions(finer.map(({ name }) => name))}. Use steps of an hour, such as --window 1h or --window 3h/1h.`,
  );
}
