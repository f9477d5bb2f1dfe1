import type { Layout } from "./layout.ts";
import { WASHINGTON } from "./systems.ts";

/** Washington until 2020. `Duration` is seconds in some files and milliseconds in others. */
export const washingtonOlder: Layout = {
  holds: "trips",
  ids: "unknown",
  signs: ["Start station number+Member type"],
  systems: [WASHINGTON],
  dates: "month first",
  columns: {
    start: ["Start date"],
    end: ["End date"],
    duration: ["Duration", "Duration (ms)"],
    user_type: ["Member type"],
    origin: ["Start station number"],
    destination: ["End station number"],
    origin_name: ["Start station"],
    destination_name: ["End station"],
  },
};
