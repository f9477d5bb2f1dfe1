import { DAY_TYPES } from "../../domain/calendar.ts";
import { sum } from "../../domain/lists.ts";
import { stationLabel } from "../../domain/station.ts";
import { counted, grouped } from "../../domain/text.ts";
import { ageRangeName, userTypeName } from "../../domain/trip.ts";
import type { ReportInput } from "./input.ts";
import { byDayType, type DayType, largest, rowsOf, totalsBy } from "./rows.ts";
import { amount, amountOf, bandName, capital, clock, DAY_NOUNS, dayName, duration, percent } from "./words.ts";

export interface Finding {
  readonly claim: string;
  readonly detail: string;
  /** The section that shows the evidence. */
  readonly section: string;
}

/** What the tables say, in sentences. A finding that the data cannot support is left out. */
export function findings(input: ReportInput): Finding[] {
  const found = [plannedMoves(input), ...imbalance(input), rhythm(input), rushHour(input), rides(input), ages(input)];
  return found.filter((finding) => finding !== null);
}

/** The first row with the highest score, and words to own up to a tie. */
function leader<Row>(rows: readonly Row[], score: (row: Row) => number): (Row & { tie: string }) | null {
  const best = largest(rows, score);
  const [first, ...others] = rows.filter((row) => score(row) === best);
  if (first === undefined) return null;
  return { ...first, tie: others.length > 0 ? ` (tied with ${counted(others.length, "other")})` : "" };
}

const sentences = (...parts: (string | false | null)[]): string => parts.filter(Boolean).join(" ");

function plannedMoves({ plan }: ReportInput): Finding | null {
  if (plan === null) return null;
  const [first, second] = DAY_TYPES.flatMap((dayType) => {
    const moves = plan.filter((move) => move.dayType === dayType);
    const bikes = sum(moves, (move) => move.bikes);
    const bikeKm = sum(moves, (move) => move.bikes * move.km);
    return bikes > 0 ? [`${counted(bikes, "bike")} on a ${DAY_NOUNS[dayType]}, for ${amount(bikeKm)} bike-km`] : [];
  });
  return {
    section: "deficit",
    claim: first ? `The plan moves ${first}.` : "The plan has no moves.",
    detail: first
      ? sentences(second ? `It moves ${second}.` : null, "Distances are straight lines.")
      : "A move needs a station that gains a whole bike in a band and one that loses one, both with a place and in reach.",
  };
}

function imbalance({ tables, stations, filters }: ReportInput): (Finding | null)[] {
  const bands = rowsOf(tables, "deficit-by-band");
  const days = byDayType(tables, "days");
  const net = totalsBy(
    bands,
    (row) => row.station,
    (row) => row.deficit,
  );
  const extreme = (sign: 1 | -1, verb: string, excess: string): Finding | null => {
    const station = leader(net, ({ total }) => sign * total);
    if (!station || sign * station.total <= 0) return null;
    const perDay = (row: { deficit: number; day_type: DayType }) => (sign * row.deficit) / days[row.day_type];
    const own = bands.filter((row) => row.station === station.key && days[row.day_type] > 0);
    const worst = leader(own, perDay);
    return {
      section: "deficit",
      claim: `${stationLabel(stations, station.key)} ${verb} the most bikes${station.tie}.`,
      detail: sentences(
        `${filters.length > 0 ? "Among the filtered trips, its" : "Its"} ${excess} by ${grouped(sign * station.total)}.`,
        worst !== null &&
          perDay(worst) > 0 &&
          `It ${verb} most on ${worst.day_type}s at ${bandName(worst.band)}${worst.tie}: ${amountOf(perDay(worst), "bike")} a day.`,
      ),
    };
  };
  return [
    extreme(1, "loses", "departures exceed its arrivals"),
    extreme(-1, "gains", "arrivals exceed its departures"),
  ];
}

function rhythm({ tables }: ReportInput): Finding | null {
  const dates = rowsOf(tables, "days");
  const busiest = leader(dates, (row) => row.trips);
  if (!busiest || dates.length < 2) return null;
  const [days, trips] = [byDayType(tables, "days"), byDayType(tables, "trips")];
  const means = DAY_TYPES.filter((dayType) => days[dayType] > 0).map(
    (dayType) => `a ${DAY_NOUNS[dayType]} averages ${amountOf(trips[dayType] / days[dayType], "trip")}`,
  );
  return {
    section: "days",
    claim: `The busiest day was ${dayName(busiest.date)}${busiest.tie}.`,
    detail: sentences(
      `It had ${counted(busiest.trips, "trip")}.`,
      means.length > 0 && `${capital(means.join(", and "))}.`,
    ),
  };
}

function rushHour({ tables }: ReportInput): Finding | null {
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
    const share = percent((100 * peak.total) / sum(own, (row) => row.trips));
    return [{ dayType, share, hour: `${clock(peak.key)}–${clock(peak.key + 1)}${peak.tie}` }];
  });
  if (!first) return null;
  return {
    section: "hours",
    claim: `${capital(first.dayType)}s peak at ${first.hour}.`,
    detail: sentences(
      `${capital(first.share)} of ${first.dayType} trips start in that hour.`,
      second ? `Weekends peak at ${second.hour}, with ${second.share}.` : null,
    ),
  };
}

/** Medians cannot be added up, so this speaks of one user type: the commonest. */
function rides({ tables, system }: ReportInput): Finding | null {
  const types = rowsOf(tables, "user-types");
  const usual = leader(types, (row) => row.trips);
  if (!usual) return null;
  const trips = sum(types, (row) => row.trips);
  const round = sum(rowsOf(tables, "round-trips"), (row) => row.trips);
  const type = usual.user_type === 0 ? "unknown-type" : userTypeName(usual.user_type, system);
  return {
    section: "riders",
    claim: `The median ${types.length > 1 ? `${type} trip` : "trip"} takes ${duration(usual.median_duration_s)}.`,
    detail: sentences(
      `The mean is ${duration(usual.mean_duration_s)}.`,
      types.length > 1 && `That user type makes ${percent(usual.share)} of trips.`,
      round > 0 && `Round trips are ${percent((100 * round) / trips)} of all trips.`,
    ),
  };
}

function ages({ tables }: ReportInput): Finding | null {
  const all = rowsOf(tables, "ages");
  const known = all.filter((row) => row.age_range !== 0);
  const usual = leader(known, (row) => row.trips);
  if (!usual || known.length < 2) return null;
  const unknown = all.find((row) => row.age_range === 0);
  const share = percent((100 * usual.trips) / sum(known, (row) => row.trips));
  return {
    section: "riders",
    claim: `Riders aged ${ageRangeName(usual.age_range)} make the most trips${unknown ? " of known age" : ""}${usual.tie}.`,
    detail: unknown
      ? `They make ${share} of those. Age is unknown for ${percent(unknown.share)} of all trips.`
      : `They make ${share} of them.`,
  };
}
