import { type Day, dateText } from "../../domain/calendar.ts";
import { keepsDate } from "../../domain/filters.ts";
import { appliedFilters } from "../../domain/settings.ts";
import type { Totals } from "../../state/totals.ts";
import { gapsIn, inputHours, missingTripDays } from "../input-dates.ts";
import type { DateKind, ReportDate } from "../report/input.ts";

/** A date counts as whole if one trip starts before the first of these hours, and one in the second or later. */
const [MORNING_ENDS, EVENING_BEGINS] = [9, 20];

/** Says what the results hold for each date, in order of date. The report draws its calendar from this. */
export function reportDates(totals: Totals): ReportDate[] {
  const { coverage, settings } = totals;
  const input = inputHours(totals);
  const [firstDay = Infinity] = input.keys();
  // Each loop below overrides the kinds that the loops before it have set.
  const kinds = new Map<Day, DateKind>();
  for (const day of gapsIn([...input.keys()]))
    if (!keepsDate(appliedFilters(settings), day)) kinds.set(day, "filtered");
  for (const { day, departures } of totals.trips.days)
    if (day > firstDay && departures.length > 0) kinds.set(day, "arrivals");
  for (const day of totals.clock.complete ? missingTripDays(totals) : []) kinds.set(day, "missing");
  for (const [day, [first, last]] of input) {
    const whole = first < MORNING_ENDS && last >= EVENING_BEGINS;
    const own = coverage.get(day);
    kinds.set(day, own?.isDay ? (whole ? "covered" : "partial") : own?.trips ? "early" : "filtered");
  }
  return [...kinds]
    .sort(([a], [b]) => a - b)
    .map(([day, kind]) => {
      const { trips = 0, hours = null, hasCodes = false } = coverage.get(day) ?? {};
      return {
        date: dateText(day),
        kind,
        trips,
        hasCodes,
        hours: kind === "partial" ? (input.get(day) ?? null) : hours,
      };
    });
}
