import { origin } from "../dimensions.ts";
import { count } from "../measures.ts";
import { table } from "../table.ts";

/** Trips that end where they began. Quick ones often mean a faulty bike. */
export const roundTrips = table({
  name: "round-trips",
  where: (trip) => trip.origin !== null && trip.origin === trip.destination,
  by: { station: origin },
  measures: { trips: count },
});
