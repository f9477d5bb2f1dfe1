import { type Day, HOUR_MS } from "../../domain/calendar.ts";
import type { DayTotals } from "../../state/day-totals.ts";
import type { Totals } from "../../state/totals.ts";
import type { Span } from "../protocol.ts";

const hourEndMs = (timeMs: number) => Math.ceil(timeMs / HOUR_MS) * HOUR_MS;

/** Days with arrivals alone do not count: trips of 88 days leave a long tail of them. */
export function hasDepartures(day: DayTotals | undefined): boolean {
  for (const flows of day?.hours.values() ?? []) for (const flow of flows.values()) if (flow.departures) return true;
  return false;
}

/** The runs of days that hold data, so that one stray row from 1970 adds a day to the slider and not fifty years. */
export function spansOf(totals: Totals, nowMs: number): Span[] {
  const { calendar, clock } = totals;
  const days = new Set<Day>(totals.stock.days.keys());
  for (const day of totals.days.values()) if (hasDepartures(day)) days.add(day.day);

  const running = !clock.now?.ended;
  const today = calendar.at(nowMs).day;
  if (running) days.add(today);
  const spans: Span[] = [];
  for (const day of [...days].sort((a, b) => a - b)) {
    const startMs = calendar.startOf(day);
    const fromMs = spans.at(-1)?.toMs === startMs ? spans.pop()!.fromMs : startMs;
    spans.push({ fromMs, toMs: running && day === today ? nowMs : calendar.startOf(day + 1) });
  }
  if (!running && spans.length > 0) {
    const { fromMs, toMs } = spans.pop()!;
    spans.push({ fromMs, toMs: Math.min(toMs, Math.max(fromMs + HOUR_MS, dataEndMs(totals, toMs))) });
  }
  return spans;
}

/**
 * Where an ended replay comes to rest: at the end of its last hour of at least average traffic. Its last tick can be
 * weeks later, and its last departures are those of a night. Stock that goes on beyond the trips rests at its end.
 */
export function restingMs(totals: Totals): number | null {
  const hours = departuresByHour(totals.days.values());
  const mean = hours.reduce((sum, { departures }) => sum + departures, 0) / hours.length;
  const busyMs = latest(hours.filter(({ departures }) => departures >= mean));
  const stockMs = hourEndMs(newestReadingMs(totals));
  const restMs = stockMs > busyMs + 24 * HOUR_MS ? stockMs : busyMs;
  return Number.isFinite(restMs) ? restMs : null;
}

/** A time by which everything in the totals has happened. */
export function afterAllMs({ calendar, days, stock }: Totals): number {
  return calendar.startOf([...days.keys(), ...stock.days.keys()].reduce((a, b) => Math.max(a, b), 0) + 2);
}

function dataEndMs(totals: Totals, midnightMs: number): number {
  const lastDay = totals.days.get(totals.calendar.at(midnightMs - 1).day);
  return Math.max(hourEndMs(newestReadingMs(totals)), ...[...(lastDay?.hours.keys() ?? [])].map((ms) => ms + HOUR_MS));
}

function departuresByHour(days: Iterable<DayTotals>) {
  const hours: { endMs: number; departures: number }[] = [];
  for (const day of days) {
    for (const [startMs, flows] of day.hours) {
      let departures = 0;
      for (const flow of flows.values()) departures += flow.departures;
      if (departures > 0) hours.push({ endMs: startMs + HOUR_MS, departures });
    }
  }
  return hours;
}

const latest = (hours: readonly { endMs: number }[]) => hours.reduce((ms, { endMs }) => Math.max(ms, endMs), -Infinity);

function newestReadingMs({ stock }: Totals): number {
  let newestMs = -Infinity;
  for (const { readings } of stock.stations.values()) newestMs = Math.max(newestMs, readings.at(-1)!.timeMs);
  return newestMs;
}
