import type { Layout } from "./layout.ts";
import { TORONTO } from "./systems.ts";

/** Toronto. Some of its files put the day first and some the month, so only their dates can tell. */
export const toronto: Layout = {
  holds: "trips",
  ids: "unknown",
  signs: ["Trip Id+Trip Duration+Start Station Name+User Type", "trip_start_time+trip_duration_seconds"],
  systems: [TORONTO],
  columns: {
    start: ["Start Time", "trip_start_time"],
    end: ["End Time", "trip_stop_time"],
    duration: ["Trip Duration", "trip_duration_seconds"],
    id: ["Trip Id"],
    user_type: ["User Type"],
    origin: ["Start Station Id", "from_station_id"],
    destination: ["End Station Id", "to_station_id"],
    origin_name: ["Start Station Name", "from_station_name"],
    destination_name: ["End Station Name", "to_station_name"],
  },
};
