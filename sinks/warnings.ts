/** What a reader should know before trusting the totals. It depends only on them, so it is the same in every mode. */
import { noDistrict } from "../analyses/no-district.ts";
import { uncorrectedIn } from "../analyses/uncorrected.ts";
import { ascending, sum } from "../common/collections.ts";
import { type Day, datesText, dateText, HOUR_MS } from "../domain/calendar.ts";
import { keepsDate } from "../domain/filters.ts";
import type { Language } from "../domain/language.ts";
import { appliedFilters } from "../domain/settings.ts";
import { compareIds } from "../domain/station.ts";
import { DAY_FROM_HOUR } from "../domain/trip.ts";
import type { Warning } from "../domain/warning.ts";
import { formatsIn } from "../messages/formats.ts";
import { summaryMessages } from "../messages/index.ts";
import { rejectedRows, warning, warningIn, warningMessages } from "../messages/warnings/index.ts";
import type { Totals } from "../state/totals.ts";
import type { DateKind, ReportDate } from "./report/input.ts";

const MOST_STATIONS_NAMED = 10;

/** The warnings as `summary.json`, the API and the log give them. */
export const warningsOf = (totals: Totals): Warning[] =>
  allWarnings(totals, "en", datesText).map(({ code, message }) => ({ code, message }));

/** The warnings as a page says them. */
export function pageWarnings(totals: Totals, language: Language): Warning[] {
  const andLater = (list: string) => summaryMessages(language)("andLater", { list });
  const all = allWarnings(totals, language, (days) => datesText(days, formatsIn(language).period, andLater));
  // A file that makes the results incomplete is also listed as skipped, for scripts. A reader needs it only once.
  const unread = all.flatMap(({ wording }) => (wording?.key === "INCOMPLETE.unread" ? [wording.values.file] : []));
  return all
    .filter(({ code, wording }) => code !== "SKIPPED_FILE" || !unread.includes(wording?.values.file))
    .map((each) => ({ code: each.code, message: warningIn(language, each) }));
}

type SayDates = (days: readonly Day[]) => string;

function allWarnings(totals: Totals, language: Language, sayDates: SayDates): Warning[] {
  // Two replays may have skipped the same file.
  const ofProducers = new Map(
    totals.replays.flatMap(({ warnings = [] }) => warnings).map((each) => [each.message, each]),
  );
  return [
    ...[...ofProducers.values()]
      // The totals count the rejected rows of all replays together.
      .filter(({ code }) => code !== "REJECTED_ROWS")
      .sort((a, b) => (a.code + a.message < b.code + b.message ? -1 : 1)),
    ...missingDays(totals, sayDates),
    ...withoutDistrict(totals, language),
    ...unreadableNames(totals),
    ...uncorrected(totals, language),
    ...rejectedRows(totals.rejections.count),
  ];
}

/** Until every replay has ended, a gap may only be a file that is still to come. */
function missingDays(totals: Totals, sayDates: SayDates): Warning[] {
  if (!totals.clock.complete) return [];
  const lacking = (what: "trips" | "stock", days: readonly Day[]) =>
    days.length > 0 ? [warning(`MISSING_DAYS.${what}`, { count: days.length, dates: sayDates(days) })] : [];
  const stockGaps = gapsIn(totals.stock.days.map(({ day }) => day));
  const isKept = (day: Day) => keepsDate(appliedFilters(totals.settings), day);
  return [...lacking("trips", missingTripDays(totals)), ...lacking("stock", stockGaps.filter(isKept))];
}

/** A decoder puts U+FFFD for bytes that are no character in its encoding. */
function unreadableNames({ stations }: Totals): Warning[] {
  const damaged = [...stations.values()].filter(({ name, district }) => `${name}${district}`.includes("\ufffd"));
  const [id] = damaged.map(({ id }) => id).sort(compareIds);
  return id === undefined ? [] : [warning("BAD_ENCODING.stations", { count: damaged.length, id })];
}

function uncorrected(totals: Totals, language: Language): Warning[] {
  const { ledger, settings, clock } = totals;
  const kinds = uncorrectedIn(totals, ledger, settings, clock.live);
  if (kinds.length === 0) return [];
  const t = warningMessages(language);
  const said = [...kinds, clock.live ? "history" : "pipeline"] as const;
  return [{ code: "UNCORRECTED", message: said.map((kind) => t(`UNCORRECTED.${kind}`)).join(" ") }];
}

function withoutDistrict(totals: Totals, language: Language): Warning[] {
  const { rows } = totals.table(noDistrict);
  if (rows.length === 0) return [];
  const t = warningMessages(language);
  const tripsIn = (some: typeof rows) => ({ count: sum(some, ([, trips]) => Number(trips)) });
  const unlisted = rows.flatMap(([origin]) => origin ?? []);
  const unnamed = rows.filter(([origin]) => origin === null);
  const ids = unlisted.slice(0, MOST_STATIONS_NAMED).join(", ");
  const sentences = [
    t("NO_DISTRICT.trips", tripsIn(rows)),
    unlisted.length > 0 &&
      t("NO_DISTRICT.unlisted", { count: unlisted.length, ids, more: unlisted.length > MOST_STATIONS_NAMED }),
    unnamed.length > 0 && t("NO_DISTRICT.noOrigin", tripsIn(unnamed)),
  ];
  return [{ code: "NO_DISTRICT", message: sentences.filter(Boolean).join(" ") }];
}

/** The local hours of the first and last start of each date, whether or not those trips passed the filters. */
function inputHours({ calendar, coverage, replays }: Totals): Map<Day, [first: number, last: number]> {
  const dates = new Map<Day, [number, number]>();
  const add = (day: Day, hour: number) => {
    const [first, last] = dates.get(day) ?? [hour, hour];
    dates.set(day, [Math.min(first, hour), Math.max(last, hour)]);
  };
  for (const [day, { hours, isDay }] of coverage) {
    for (const hour of hours ?? [0]) add(day, hour);
    if (isDay) add(day, Math.max(DAY_FROM_HOUR, hours?.[1] ?? 23));
  }
  for (const hour of replays.flatMap(({ hours }) => hours)) {
    const [start, end] = [calendar.at(hour * HOUR_MS), calendar.at((hour + 1) * HOUR_MS - 1)];
    // In a zone such as Asia/Kolkata, a UTC hour can span two dates. We then cannot tell which of them had the trips.
    if (start.day === end.day) add(start.day, start.hour);
  }
  return new Map(ascending(dates));
}

/**
 * The dates within the input's period that have no trips from `DAY_FROM_HOUR` on. Dates that a date filter leaves out
 * do not count as missing.
 */
function missingTripDays(totals: Totals): Day[] {
  const days = [...inputHours(totals)].flatMap(([day, [, last]]) => (last >= DAY_FROM_HOUR ? [day] : []));
  return gapsIn(days).filter((day) => keepsDate(appliedFilters(totals.settings), day));
}

function gapsIn(days: readonly Day[]): Day[] {
  const sorted = days.toSorted((a, b) => a - b);
  return sorted.flatMap((day, at) => {
    const length = (sorted[at + 1] ?? day + 1) - day - 1;
    return Array.from({ length }, (_, step) => day + 1 + step);
  });
}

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
