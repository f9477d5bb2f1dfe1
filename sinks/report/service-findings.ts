import { sum } from "../../common/collections.ts";
import { Calendar, dateText } from "../../domain/calendar.ts";
import type { ServiceLevels, ServiceMinutes } from "../../domain/service.ts";
import { stationNameIn } from "../../messages/data/index.ts";
import { formatsIn, timesIn } from "../../messages/formats.ts";
import { serviceMessages } from "../../messages/index.ts";
import type { Finding } from "./findings.ts";
import type { ReportInput } from "./payload.ts";
import { largest } from "./rows.ts";
import { byDistrict, emptyOrFull, lengthIn, observedShare, pairsOf, rentalsLost, shareOf, totalOf } from "./service.ts";
import { sentences, wordingIn } from "./wording.ts";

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
