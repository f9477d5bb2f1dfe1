import type { Layout } from "./layout.ts";

/** BiciMAD from mid-2021 to February 2023, published as CSV. Some months have no `idTrip`. */
export const emtTimedTrips: Layout = {
  holds: "trips",
  ids: "emt",
  durations: "minutes",
  columns: {
    start: ["unlock_date"],
    end: ["lock_date"],
    duration: ["trip_minutes"],
    origin: ["station_unlock"],
    destination: ["station_lock"],
    id: ["idTrip"],
    bike: ["idBike"],
    origin_name: ["unlock_station_name"],
    destination_name: ["lock_station_name"],
    origin_point: ["geolocation_unlock"],
    destination_point: ["geolocation_lock"],
  },
};
