/** The tables about where people ride. */

import type { Analysis } from "../analysis.ts";
import {
  ageRange,
  band,
  dayType,
  direction,
  month,
  movesABike,
  origin,
  quarter,
  station,
  userType,
  weekday,
  year,
  zone,
} from "../dimensions.ts";
import { arrivals, count, deficit, departures, type Group, onDays, perDay } from "../measures.ts";
import { table } from "../table.ts";

const byBand = {
  name: "deficit-by-band",
  where: movesABike,
  by: { day_type: dayType, station, band },
  measures: { departures, arrivals, deficit },
};

/** Which stations lose or gain bikes, and at what time of day? */
export const deficitByBand = table(byBand);

export const deficitOnDays = table({ ...byBand, measures: { ...byBand.measures, on_days: onDays(deficit) } });

/** Each month's weekday deficits, in the order of the files that existing Spark jobs write. */
export const monthlyDeficit = table({
  name: "monthly-deficit",
  where: (trip, start) => !start.weekend && movesABike(trip, start),
  by: { month, band, station },
  measures: { deficit },
});

/** What is a usual Monday at this station? */
export const stationsByWeekday = table({
  name: "stations-by-weekday",
  by: { station, weekday },
  measures: { departures, arrivals, mean_departures: perDay(departures), mean_arrivals: perDay(arrivals) },
});

/** Trips that end where they began. Quick ones often mean a faulty bike. */
export const roundTrips = table({
  name: "round-trips",
  where: (trip) => trip.origin !== null && trip.origin === trip.destination,
  by: { station: origin },
  measures: { trips: count },
});

const byZone = table({
  name: "zones-by-quarter",
  by: { year, quarter, zone },
  measures: { departures, arrivals },
});

/** Which groups of ten station ids are used most? Stations with text ids are left out. */
export const zonesByQuarter: Analysis = {
  ...byZone,
  answer(counts) {
    const { columns, rows } = byZone.answer(counts);
    return { columns, rows: rows.filter(([, , zone]) => zone !== null) };
  },
};

/** Parts come in ascending order, so the lowest id wins a tie. */
const busiest = ({ parts }: Group) => parts.reduce((best, part) => (part.trips > best.trips ? part : best));

const sections = Object.entries({ age_range: ageRange, user_type: userType, weekday }).map(([dimension, value]) => ({
  dimension,
  analysis: table({
    name: `busiest-stations/${dimension}`,
    by: { value, direction },
    measures: {
      station: {
        per: station,
        type: "station",
        of: (group, { stationKeys }) => stationKeys.idOf(busiest(group).value),
      },
      trips: { per: station, of: (group) => busiest(group).trips },
    },
  }),
}));

/** Where does each age range, user type and weekday start and end most? */
export const busiestStations: Analysis = {
  name: "busiest-stations",
  tallies: sections.flatMap(({ analysis }) => analysis.tallies),
  answer: (all) => ({
    columns: [
      { name: "dimension", type: "text" },
      { name: "value", type: "text" },
      ...all.table(sections[0]!.analysis).columns.slice(1),
    ],
    rows: sections.flatMap(({ dimension, analysis }) => all.table(analysis).rows.map((row) => [dimension, ...row])),
  }),
};
