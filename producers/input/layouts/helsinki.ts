import type { Layout } from "./layout.ts";
import { HELSINKI } from "./systems.ts";

/** Helsinki and Espoo. The newest trip comes first. */
export const helsinki: Layout = {
  holds: "trips",
  ids: "unknown",
  signs: ["Departure station id+Return station id"],
  systems: [HELSINKI],
  columns: {
    start: ["Departure"],
    end: ["Return"],
    duration: ["Duration (sec.)"],
    origin: ["Departure station id"],
    destination: ["Return station id"],
    origin_name: ["Departure station name"],
    destination_name: ["Return station name"],
  },
};
