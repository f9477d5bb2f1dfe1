import { type Calendar, HOUR_MS, hourStartMs } from "./calendar.ts";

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
