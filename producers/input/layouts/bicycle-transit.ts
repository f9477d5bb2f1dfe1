import type { Layout } from "./layout.ts";
import { LOS_ANGELES, PHILADELPHIA } from "./systems.ts";

/** Los Angeles and Philadelphia. `duration` is seconds in some files and minutes in others. */
export const bicycleTransit: Layout = {
  holds: "trips",
  ids: "unknown",
  signs: ["passholder_type", "trip_route_category"],
  systems: [LOS_ANGELES, PHILADELPHIA],
  dates: "month first",
  columns: {
    start: ["start_time"],
    end: ["end_time"],
    duration: ["duration"],
    id: ["trip_id"],
    user_type: ["passholder_type"],
    origin: ["start_station_id", "start_station"],
    destination: ["end_station_id", "end_station"],
    origin_name: ["start_station_name"],
    destination_name: ["end_station_name"],
    origin_latitude: ["start_lat"],
    destination_latitude: ["end_lat"],
    origin_longitude: ["start_lon"],
    destination_longitude: ["end_lon"],
  },
};
