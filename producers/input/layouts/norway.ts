import type { Layout } from "./layout.ts";
import { BERGEN, OSLO, TRONDHEIM } from "./systems.ts";

/** Oslo, Bergen and Trondheim. Times are written with the offset of UTC. */
export const norway: Layout = {
  holds: "trips",
  ids: "unknown",
  signs: ["started_at+start_station_latitude"],
  systems: [OSLO, BERGEN, TRONDHEIM],
  columns: {
    start: ["started_at"],
    end: ["ended_at"],
    duration: ["duration"],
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
