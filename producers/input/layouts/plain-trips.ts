import type { Layout } from "./layout.ts";

/** Our own layout of trips, which any system can use. Its columns have the names of the roles of `--columns`. */
export const plainTrips: Layout = {
  holds: "trips",
  ids: "unknown",
  columns: {
    start: ["start"],
    end: ["end"],
    duration: ["duration"],
    origin: ["origin"],
    destination: ["destination"],
    id: ["id"],
    user: ["user"],
    user_type: ["user_type"],
    age_range: ["age_range"],
    birth_year: ["birth_year"],
    origin_name: ["origin_name"],
    origin_latitude: ["origin_latitude"],
    origin_longitude: ["origin_longitude"],
    destination_name: ["destination_name"],
    destination_latitude: ["destination_latitude"],
    destination_longitude: ["destination_longitude"],
  },
};
