import { stationIdOf } from "../../domain/station-id.ts";
import type { Analysis } from "../analysis.ts";
import { ageRange, direction, station, userType, weekday } from "../dimensions.ts";
import type { Group } from "../measures.ts";
import { table } from "../table.ts";

/** Parts come in ascending order, so the lowest id wins a tie. */
const busiest = ({ parts }: Group) => parts.reduce((best, part) => (part.trips > best.trips ? part : best));

const sections = Object.entries({ age_range: ageRange, user_type: userType, weekday }).map(([dimension, value]) => ({
  dimension,
  analysis: table({
    name: `busiest-stations/${dimension}`,
    by: { value, direction },
    measures: {
      station: { per: station, type: "station", of: (group) => stationIdOf(busiest(group).value) },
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
