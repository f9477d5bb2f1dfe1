import type { Layout } from "./layout.ts";

/** BiciMAD until mid-2021, published as JSON. Tools that flatten it make columns such as `unplug_hourTime.$date`. */
export const emtHourlyTrips: Layout = {
  holds: "trips",
  ids: "emt",
  columns: {
    start: ["unplug_hourTime", "unplug_hourTime.$date"],
    duration: ["travel_time"],
    origin: ["idunplug_station"],
    destination: ["idplug_station"],
    id: ["_id", "_id.$oid", "$oid"],
    user: ["user_day_code"],
    user_type: ["user_type"],
    age_range: ["ageRange"],
  },
};
