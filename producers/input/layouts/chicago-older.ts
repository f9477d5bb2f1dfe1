import type { Layout } from "./layout.ts";
import { CHICAGO } from "./systems.ts";

/** Chicago until 2019. */
export const chicagoOlder: Layout = {
  holds: "trips",
  ids: "unknown",
  signs: ["from_station_id+tripduration+bikeid"],
  systems: [CHICAGO],
  dates: "month first",
  columns: {
    start: ["starttime"],
    end: ["stoptime", "end_time"],
    duration: ["tripduration"],
    id: ["trip_id"],
    user_type: ["usertype"],
    birth_year: ["birthyear", "birthday"],
    origin: ["from_station_id"],
    destination: ["to_station_id"],
    origin_name: ["from_station_name"],
    destination_name: ["to_station_name"],
  },
};
