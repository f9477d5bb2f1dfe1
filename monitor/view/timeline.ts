import { sum } from "../../common/collections.ts";
import { type Day, HOUR_MS } from "../../domain/calendar.ts";
import type { Totals, TripDaySummary } from "../../state/totals.ts";
import type { TimeSpan } from "../protocol.ts";

const hourEndMs = (timeMs: number) => Math.ceil(timeMs / HOUR_MS) * HOUR_MS;

/**
 * Whether the input has trips that start on this day, though the filters may have left none. Days with only arrivals do
 * not count. Some trips last 88 days, so many such days can follow the end of the data.
 */
export const hasTripsOn = (totals: Totals, day: Day, summary: TripDaySummary | undefined): boolean =>
  summary?.departures.some(([, count]) => count > 0) || totals.coverage.has(day);

/** The runs of days that hold data, so that one stray row from 1970 adds a day to the slider and not fifty years. */
export function spansOf(totals: Totals, nowMs: number): TimeSpan[] {
  const { calendar, clock } = totals;
  const ridden = totals.trips.days.filter((summary) => hasTripsOn(totals, summary.day, summary));
  const days = new Set([...totals.stock.days, ...ridden].map(({ day }) => day));

  const running = !clock.now?.ended;
  const today = calendar.at(nowMs).day;
  if (running) days.add(today);
  const spans: TimeSpan[] = [];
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
 * The time that the page shows once a replay has ended: the end of its last hour with at least average traffic. The
 * last tick would be a poor choice, because it can be weeks later. So would the last departures, which are at night. If
 * the stock readings go on for more than a day after that hour, the page shows their end instead.
 */
export function finalViewMs(totals: Totals): number | null {
  const hours = totals.trips.days.flatMap(({ departures }) => departures.filter(([, count]) => count > 0));
  const mean = sum(hours, ([, count]) => count) / hours.length;
  const busyMs = endOfLast(hours.filter(([, count]) => count >= mean));
  const stockMs = stockEndMs(totals);
  const shownMs = stockMs > busyMs + 24 * HOUR_MS ? stockMs : busyMs;
  return Number.isFinite(shownMs) ? shownMs : null;
}

/** A time by which everything in the totals has happened. */
export function afterAllMs({ calendar, trips, stock }: Totals): number {
  return calendar.startOf(Math.max(trips.days.at(-1)?.day ?? 0, stock.days.at(-1)?.day ?? 0) + 2);
}

function dataEndMs(totals: Totals, midnightMs: number): number {
  const lastDay = totals.calendar.at(midnightMs - 1).day;
  return Math.max(
    stockEndMs(totals),
    endOfLast(totals.trips.days.find(({ day }) => day === lastDay)?.departures ?? []),
  );
}

const endOfLast = (hours: TripDaySummary["departures"]) =>
  hours.reduce((endMs, [startMs]) => Math.max(endMs, startMs + HOUR_MS), -Infinity);

const stockEndMs = ({ stock }: Totals) => hourEndMs(stock.days.at(-1)?.newestMs ?? -Infinity);
