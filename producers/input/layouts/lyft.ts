import type { Layout } from "./layout.ts";
import { BAY_AREA, BOSTON, CHICAGO, NEW_YORK, WASHINGTON } from "./systems.ts";

/** The systems that Lyft runs, since 2020 or 2021. */
export const lyft: Layout = {
  holds: "trips",
  ids: "unknown",
  signs: ["started_at+member_casual", "started_at+rideable_type"],
  systems: [NEW_YORK, CHICAGO, WASHINGTON, BOSTON, BAY_AREA],
  dates: "month first",
  columns: {
    start: ["started_at"],
    end: ["ended_at"],
    id: ["ride_id"],
    user_type: ["member_casual"],
    origin: ["start_station_id"],
    destination: ["end_station_id"],
    origin_name: ["start_station_name"],
    destination_name: ["end_station_name"],
    origin_latitude: ["start_lat"],
    destination_latitude: ["end_lat"],
    origin_longitude: ["start_lng"],
    destination_longitude: ["end_lng"],
  },
};
