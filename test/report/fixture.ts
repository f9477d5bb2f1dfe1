import { ANALYSIS_NAMES } from "../../analyses/list.ts";
import { flowsIn, strongestFlows } from "../../analyses/tables/strongest-flows.ts";
import { implausibleCount } from "../../analyses/uncorrected.ts";
import { Calendar } from "../../domain/calendar.ts";
import { NO_FILTERS } from "../../domain/filters.ts";
import type { Stations } from "../../domain/station.ts";
import { BICIMAD } from "../../domain/system.ts";
import type { Trip } from "../../domain/trip.ts";
import { Processor } from "../../processors/processor.ts";
import { reportTables } from "../../sinks/files/table-files.ts";
import type { ReportInput } from "../../sinks/report/report.ts";
import { reportDates } from "../../sinks/warnings.ts";
import { newTotals } from "../support/core.ts";

const calendar = new Calendar();

/** `count` like trips that start at a local time such as `2019-09-02T08`. */
export const trips = (
  count: number,
  hour: string,
  origin: number | null,
  destination: number | null,
  rest: Partial<Trip> = {},
): Trip[] =>
  Array.from({ length: count }, (_, at) => ({
    startMs: calendar.instantOf(Date.parse(`${hour}:00Z`)),
    durationS: 600,
    origin,
    destination,
    user: `rider ${at}`,
    userType: 1,
    ageRange: 4,
    ...rest,
  }));

/** Monday and Tuesday empty station 1 into 2. Saturday brings a few back, and Tuesday has two round trips. */
export const WEEK = [
  ...trips(6, "2019-09-02T08", 1, 2),
  ...trips(3, "2019-09-03T08", 1, 2, { ageRange: 5, durationS: 900 }),
  ...trips(2, "2019-09-03T19", 13, 13, { ageRange: 0, userType: 3, durationS: 30 }),
  ...trips(1, "2019-09-07T12", 2, 1, { durationS: 2700 }),
];

export const catalogue = (names: Record<number, string>): Stations =>
  new Map(
    Object.entries(names).map(([id, name], at) => {
      const place = { latitude: 40.41 + at / 100, longitude: -3.7 + (at % 2) / 100 };
      return [id, { id, name, place, number: null, district: null, capacity: null }];
    }),
  );

export const NAMED = catalogue({ 1: "Alto", 2: "Río", 13: "Parque" });

/** The tables come from the real analyses, so a change to their columns breaks these tests. */
export function inputOf(all: readonly Trip[], rest: Partial<ReportInput> = {}): ReportInput {
  const settings = { timeZone: calendar.timeZone, filters: NO_FILTERS, analyses: ANALYSIS_NAMES };
  const processor = new Processor(settings, calendar);
  for (const trip of all) processor.handle({ kind: "departure", trip });
  const end = {
    kind: "tick",
    replay: "test",
    streamMs: 0,
    closesAll: true,
    ended: true,
    progress: 1,
    speed: null,
  } as const;
  const totals = newTotals();
  totals.fold({ partition: 0, offset: all.length, panes: processor.handle(end)! });
  return {
    tables: reportTables(totals),
    ledger: totals.ledger,
    implausibleDurations: implausibleCount(totals),
    warnings: [],
    dates: reportDates(totals),
    filters: NO_FILTERS,
    stations: new Map(),
    outlines: [],
    flows: flowsIn(totals.table(strongestFlows)),
    system: BICIMAD,
    complete: true,
    simulated: false,
    language: "en",
    stockReadings: 0,
    plan: null,
    ...rest,
  };
}
