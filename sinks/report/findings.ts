import { sum } from "../../common/collections.ts";
import { DAY_TYPES } from "../../domain/calendar.ts";
import { setFilters } from "../../domain/filters.ts";
import { stationNameIn } from "../../messages/data/index.ts";
import { amongOrigins, userTypeNameIn } from "../../messages/filters/index.ts";
import { capital, formatsIn } from "../../messages/formats.ts";
import { summaryMessages } from "../../messages/index.ts";
import type { ReportInput } from "./input.ts";
import { type DayType, dayTotals, rowsOf, totalsBy } from "./rows.ts";
import { sentences, wordingIn } from "./wording.ts";

export interface Finding {
  readonly claim: string;
  readonly detail: string;
  /** The section that shows the evidence. */
  readonly section: string;
}

const subjectOf = (input: ReportInput) => ({
  ...input,
  ...wordingIn(input.language),
  t: summaryMessages(input.language),
  format: formatsIn(input.language),
  days: dayTotals(input.dates),
});
type TripSubject = ReturnType<typeof subjectOf>;

/** What the tables say, in sentences. A finding that the data cannot support is left out. */
export function findings(input: ReportInput): Finding[] {
  const subject = subjectOf(input);
  return [plannedMoves, imbalance, rhythm, rushHour, rides, ages].flatMap((find) => find(subject) ?? []);
}

function plannedMoves({ plan, t, format }: TripSubject): Finding | null {
  if (plan === null) return null;
  const [first, second] = DAY_TYPES.flatMap((dayType) => {
    const moves = plan.filter((move) => move.dayType === dayType);
    const count = sum(moves, (move) => move.bikes);
    return count > 0 ? [{ dayType, count, km: format.amount(sum(moves, (move) => move.bikes * move.km)) }] : [];
  });
  return {
    section: "deficit",
    claim: first ? t("plan.first", first) : t("plan.none"),
    detail: first ? sentences(second && t("plan.second", second), t("plan.straight")) : t("plan.noneWhy"),
  };
}

function imbalance({ tables, stations, filters, language, days, t, format, leader }: TripSubject): Finding[] {
  const bands = rowsOf(tables, "deficit-by-band");
  const among = amongOrigins(filters, language);
  // An area leaves the rows of its stations as they are.
  const filtered = setFilters({ ...filters, area: null, origins: null }).length > 0;
  const net = totalsBy(
    bands,
    (row) => row.station,
    (row) => row.deficit,
  );
  return (["loses", "gains"] as const).flatMap((way) => {
    const sign = way === "loses" ? 1 : -1;
    const station = leader(net, ({ total }) => sign * total);
    if (!station || sign * station.total <= 0) return [];
    const perDay = (row: { on_days: number; day_type: DayType }) => (sign * row.on_days) / days[row.day_type].days;
    const own = bands.filter((row) => row.station === station.key && days[row.day_type].days > 0);
    const worst = leader(own, perDay);
    const count = worst ? perDay(worst) : 0;
    const when = worst && { dayType: worst.day_type, band: format.band(worst.band), tie: worst.tie };
    const name = stationNameIn(language, String(station.key), stations.get(String(station.key))?.name);
    const claim = t(`${way}.claim`, { station: name, tie: station.tie });
    return {
      section: "deficit",
      claim: among ? t("among.claim", { among: capital(among), claim }) : claim,
      detail: sentences(
        t(`${way}.total`, { filtered, count: sign * station.total }),
        when && count > 0 && t(`${way}.worst`, { ...when, count, amount: format.amount(count) }),
      ),
    };
  });
}

function rhythm({ tables, days, t, format, leader }: TripSubject): Finding | null {
  const dates = rowsOf(tables, "days");
  const busiest = leader(dates, (row) => row.trips);
  if (!busiest || dates.length < 2) return null;
  const means = DAY_TYPES.filter((dayType) => days[dayType].days > 0).map((dayType) => {
    const count = days[dayType].trips / days[dayType].days;
    return t(`busiest.mean.${dayType}`, { count, amount: format.amount(count) });
  });
  return {
    section: "days",
    claim: t("busiest.claim", { day: format.day(busiest.date), tie: busiest.tie }),
    detail: sentences(t("busiest.trips", { count: busiest.trips }), ...means),
  };
}

function rushHour({ tables, t, format, leader, hoursName }: TripSubject): Finding | null {
  const hours = rowsOf(tables, "hours-by-age");
  const [first, second] = DAY_TYPES.flatMap((dayType) => {
    const own = hours.filter((row) => row.day_type === dayType);
    const totals = totalsBy(
      own,
      (row) => row.hour,
      (row) => row.trips,
    ).sort((a, b) => a.key - b.key);
    const peak = leader(totals, ({ total }) => total);
    if (!peak) return [];
    const share = format.percent(peak.total / sum(own, (row) => row.trips));
    return [{ dayType, share, hour: hoursName(peak.key), tie: peak.tie }];
  });
  if (!first) return null;
  return {
    section: "hours",
    claim: t("peak.claim", first),
    detail: sentences(t("peak.share", first), second && t("peak.weekend", second)),
  };
}

/** Medians cannot be combined, so this finding is about the most common user type only. */
function rides({ tables, system, t, format, leader, seconds, language }: TripSubject): Finding | null {
  const types = rowsOf(tables, "user-types");
  const usual = leader(types, (row) => row.trips);
  if (!usual || usual.median_duration_s === null || usual.mean_duration_s === null) return null;
  const trips = sum(types, (row) => row.trips);
  const round = sum(rowsOf(tables, "round-trips"), (row) => row.trips);
  const claim = types.length === 1 ? "median.claim" : usual.user_type === 0 ? "median.ofUnknownType" : "median.ofType";
  return {
    section: "riders",
    claim: t(claim, {
      type: userTypeNameIn(language, usual.user_type, system),
      length: seconds(usual.median_duration_s),
    }),
    detail: sentences(
      t("median.mean", { length: seconds(usual.mean_duration_s) }),
      types.length > 1 && t("median.share", { share: format.percent(usual.trips / trips) }),
      round > 0 && t("median.round", { share: format.percent(round / trips) }),
    ),
  };
}

function ages({ tables, t, format, leader, ageName }: TripSubject): Finding | null {
  const all = rowsOf(tables, "ages");
  const known = all.filter((row) => row.age_range !== 0);
  const usual = leader(known, (row) => row.trips);
  if (!usual || known.length < 2) return null;
  const unknown = all.find((row) => row.age_range === 0);
  const share = format.percent(usual.trips / sum(known, (row) => row.trips));
  return {
    section: "riders",
    claim: t(unknown ? "age.claimOfKnown" : "age.claim", { age: ageName(usual.age_range), tie: usual.tie }),
    detail: unknown
      ? t("age.shareOfKnown", { share, unknown: format.percent(unknown.share / 100) })
      : t("age.share", { share }),
  };
}
