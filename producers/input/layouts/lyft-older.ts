import type { Layout } from "./layout.ts";
import { BAY_AREA, BOSTON, NEW_YORK } from "./systems.ts";

/** New York, Boston and the Bay Area before Lyft's present layout. */
export const lyftOlder: Layout = {
  holds: "trips",
  ids: "unknown",
  signs: ["tripduration+start_station_latitude", "duration_sec+start_station_latitude"],
  systems: [NEW_YORK, BOSTON, BAY_AREA],
  dates: "month first",
  columns: {
    start: ["starttime"],
    end: ["stoptime", "end_time"],
    duration: ["tripduration", "duration_sec"],
    user_type: ["usertype"],
    birth_year: ["birth year", "member_birth_year"],
    origin: ["start_station_id"],
    destination: ["end_station_id"],
    origin_name: ["start_station_name"],
    destination_name: ["end_station_name"],
    origin_latitude: ["start_station_latitude"],
    destination_latitude: ["end_station_latitude"],
    origin_longitude: ["start_station_longitude"],
    destination_longitude: ["end_station_longitude"],
  },
};
