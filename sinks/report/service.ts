/** What both the findings and the charts work out from the service figures. */

import { entry, sum } from "../../common/collections.ts";
import { Calendar, dateText, MINUTE_MS } from "../../domain/calendar.ts";
import type { NeighbourService, OutageKind, ServiceLevels, ServiceMinutes } from "../../domain/service.ts";
import { compareIds } from "../../domain/station.ts";
import { stationNameIn } from "../../messages/data/index.ts";
import { type Formats, formatsIn, timesIn } from "../../messages/formats.ts";
import { serviceMessages } from "../../messages/index.ts";
import type { Finding } from "./findings.ts";
import type { ReportInput } from "./input.ts";
import { largest } from "./rows.ts";
import { sentences, wordingIn } from "./wording.ts";

/**
 * The share of the observed time, or null if no time was observed. It is capped at 1, because an outage that was
 * imported from a result file can be longer than the observed time.
 */
export const shareOf = (minutes: number, { observed }: { readonly observed: number }): number | null =>
  observed > 0 ? Math.min(1, minutes / observed) : null;

/** A sum of outages is rounded down to minutes once, as in `tables/service.csv`. The tiny term undoes float errors. */
export const lengthIn = (format: Formats, minutes: number): string =>
  minutes < 1 && minutes > 0 ? format.elapsed(0) : format.duration(Math.floor(minutes + 1e-6) * MINUTE_MS);

export const emptyOrFull = ({ empty, full }: Pick<ServiceMinutes, "empty" | "full">): number => empty + full;

export const totalOf = (parts: readonly ServiceMinutes[]): ServiceMinutes => ({
  observed: sum(parts, ({ observed }) => observed),
  closed: sum(parts, ({ closed }) => closed),
  empty: sum(parts, ({ empty }) => empty),
  no_returns: sum(parts, ({ no_returns }) => no_returns),
  full: sum(parts, ({ full }) => full),
});

/** Whether there is any observed time to take shares of. */
export const isObserved = ({ stations }: ServiceLevels): boolean => stations.some(({ observed }) => observed > 0);

/** Only feeds tell of stations that take no returns, so that state is shown only where it occurs. */
export const kindsIn = ({ stations }: ServiceLevels): OutageKind[] =>
  totalOf(stations).no_returns > 0 ? ["empty", "full", "closed", "no_returns"] : ["empty", "full", "closed"];

/** The share of the whole period for which these stations were observed. */
export function observedShare({ period }: ServiceLevels, observed: number, stationCount = 1): number {
  const minutes = period ? (period[1] - period[0]) / MINUTE_MS : 0;
  // Rounding keeps the errors of summed fractions from turning all of the time into nearly all.
  return minutes > 0 ? Number((observed / (minutes * stationCount)).toFixed(12)) : 0;
}

export interface DistrictService extends ServiceMinutes {
  /** Null for the stations whose district is unknown. */
  readonly district: string | null;
  readonly stations: number;
}

export function byDistrict({ stations }: ServiceLevels, districtOf: (id: string) => string | null): DistrictService[] {
  const groups = new Map<string | null, ServiceMinutes[]>();
  for (const own of stations) entry(groups, districtOf(own.station), () => []).push(own);
  return Array.from(groups, ([district, own]) => ({ district, stations: own.length, ...totalOf(own) }));
}

export interface Pair extends NeighbourService {
  readonly neighbour: string;
}

/** Each station with its nearest neighbour. Two that are each other's nearest make one pair. */
export function pairsOf({ stations }: ServiceLevels): Pair[] {
  const nearest = new Map(stations.map(({ station, neighbour }) => [station, neighbour?.station]));
  return stations.flatMap(({ station, neighbour }) => {
    if (!neighbour) return [];
    const isRepeat = nearest.get(neighbour.station) === station && compareIds(neighbour.station, station) < 0;
    return isRepeat ? [] : [{ ...neighbour, station, neighbour: neighbour.station }];
  });
}

/** To two significant figures, since more would claim a precision that the method does not have. */
export const rentalsLost = ({ stations }: ServiceLevels): number =>
  Number(Math.round(sum(stations, (own) => own.rentalsLost ?? 0)).toPrecision(2));

function subjectOf({ language, stations, system }: ReportInput, service: ServiceLevels) {
  const format = formatsIn(language);
  return {
    language,
    stations,
    system,
    service,
    format,
    ...wordingIn(language),
    t: serviceMessages(language),
    total: totalOf(service.stations),
    nameOf: (id: string) => stationNameIn(language, id, stations.get(id)?.name),
    percentOf: (minutes: number, whole: { observed: number }) => format.percent(shareOf(minutes, whole) ?? 0),
    lengthOf: (minutes: number) => lengthIn(format, minutes),
  };
}
type ServiceSubject = ReturnType<typeof subjectOf>;

/** What the service figures say, in sentences. There must be some observed time. */
export function serviceFindings(input: ReportInput, service: ServiceLevels): Finding[] {
  const subject = subjectOf(input, service);
  const finders = [overall, stranded, lost, worstStations, worstDistrict, worstHour, longestOutage];
  return finders.flatMap((find) => find(subject) ?? []);
}

/** Drops hours or dates that were observed only briefly. Their shares are unreliable, so they must not rank worst. */
function wellObserved<Row extends ServiceMinutes>(rows: readonly Row[]): Row[] {
  const most = largest(rows, ({ observed }) => observed);
  return rows.filter(({ observed }) => observed > 0 && observed >= most / 4);
}

function overall({ service, total, t, format, percentOf }: ServiceSubject): Finding {
  const unobserved = 1 - observedShare(service, total.observed, service.stations.length);
  return {
    section: "service",
    claim: t("finding.overall", { empty: percentOf(total.empty, total), full: percentOf(total.full, total) }),
    detail: sentences(
      total.closed > 0 && t("finding.closed", { share: percentOf(total.closed, total) }),
      total.no_returns > 0 && t("finding.noReturns", { share: percentOf(total.no_returns, total) }),
      unobserved > 0 ? t("finding.unobserved", { share: format.percent(unobserved) }) : t("finding.allObserved"),
    ),
  };
}

function stranded({ service, t, leader, nameOf, percentOf, lengthOf }: ServiceSubject): Finding | null {
  // Each station counts once, with its own neighbour, as it does in the overall shares.
  const all = service.stations.flatMap(({ neighbour }) => neighbour ?? []);
  const whole = { observed: sum(all, ({ observed }) => observed) };
  const worst = leader(pairsOf(service), emptyOrFull);
  if (!worst || whole.observed === 0) return null;
  const section = "neighbours";
  if (emptyOrFull(worst) === 0) return { section, claim: t("finding.noPair"), detail: t("finding.noPairWhy") };
  const [empty, full] = [sum(all, (pair) => pair.empty), sum(all, (pair) => pair.full)];
  const names = { station: nameOf(worst.station), neighbour: nameOf(worst.neighbour) };
  return {
    section,
    claim: t("finding.pairs", { empty: percentOf(empty, whole), full: percentOf(full, whole) }),
    detail: t("finding.worstPair", { ...names, tie: worst.tie, length: lengthOf(emptyOrFull(worst)) }),
  };
}

function lost({ service, t, format }: ServiceSubject): Finding | null {
  const count = rentalsLost(service);
  if (count === 0) return null;
  const share = sum(service.stations, (own) => own.rentalsLost ?? 0) / sum(service.stations, (own) => own.rentalsSeen);
  return {
    section: "lost-rentals",
    claim: t("finding.lost", { count }),
    detail: t("finding.lostWhy", { share: format.percent(share, 0) }),
  };
}

function worstStations({ service, t, leader, nameOf, percentOf, lengthOf }: ServiceSubject): Finding[] {
  return (["empty", "full"] as const).flatMap((kind) => {
    const worst = leader(service.stations, (own) => own[kind]);
    if (!worst || worst[kind] === 0) return [];
    const station = nameOf(worst.station);
    return {
      section: "service",
      claim: t(kind === "empty" ? "finding.emptiest" : "finding.fullest", { station, tie: worst.tie }),
      detail: t("finding.inAll", { length: lengthOf(worst[kind]), share: percentOf(worst[kind], worst) }),
    };
  });
}

function worstDistrict({ service, stations, total, t, leader, percentOf }: ServiceSubject): Finding | null {
  const districts = byDistrict(service, (id) => stations.get(id)?.district ?? null);
  const known = districts.filter(({ district, observed }) => district !== null && observed > 0);
  const worst = leader(known, (own) => emptyOrFull(own) / own.observed);
  if (!worst?.district || known.length < 2 || emptyOrFull(worst) === 0) return null;
  const [share, overall] = [percentOf(emptyOrFull(worst), worst), percentOf(emptyOrFull(total), total)];
  return {
    section: "service",
    claim: t("finding.district", { district: worst.district, tie: worst.tie }),
    detail: t("finding.districtShare", { count: worst.stations, share, overall }),
  };
}

function worstHour({ service, t, format, leader, hoursName, percentOf }: ServiceSubject): Finding | null {
  const hours = wellObserved(service.hours.map((own, slot) => ({ ...own, slot })));
  const worst = leader(hours, (own) => own.empty / own.observed);
  if (!worst || hours.length < 2 || worst.empty === 0) return null;
  const dates = wellObserved(service.dates);
  const date = dates.length > 1 && leader(dates, (own) => emptyOrFull(own) / own.observed);
  const dayType = worst.slot < 24 ? "weekday" : "weekend";
  return {
    section: "service-times",
    claim: t("finding.hour", { dayType, hour: hoursName(worst.slot % 24), tie: worst.tie }),
    detail: sentences(
      t("finding.hourShare", { share: percentOf(worst.empty, worst) }),
      date &&
        t("finding.date", {
          day: format.day(dateText(date.day)),
          tie: date.tie,
          share: percentOf(emptyOrFull(date), date),
        }),
    ),
  };
}

function longestOutage({ service, system, language, t, format, nameOf, lengthOf }: ServiceSubject): Finding | null {
  const longest = service.longest.find(({ kind }) => kind === "empty" || kind === "full");
  if (!longest) return null;
  const { station, kind, startMs, endMs, minutes } = longest;
  const date = format.date(dateText(new Calendar(system.timeZone).at(startMs).day));
  return {
    section: "outages",
    claim: t("finding.longest", { station: nameOf(station), kind, length: lengthOf(minutes ?? 0) }),
    detail: sentences(
      t("finding.longestFrom", { date, time: timesIn(language, system.timeZone).time(startMs) }),
      endMs === null && t("finding.stillOpen"),
    ),
  };
}
