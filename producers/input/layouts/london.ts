import type { Layout } from "./layout.ts";
import { LONDON } from "./systems.ts";

/** London. Some of its files identify a station by its id, and others by the number of its terminal. */
export const london: Layout = {
  holds: "trips",
  ids: "unknown",
  signs: ["Rental Id+StartStation Name", "Total duration (ms)+Bike model"],
  systems: [LONDON],
  dates: "day first",
  columns: {
    start: ["Start Date"],
    end: ["End Date"],
    duration: ["Duration", "Total duration (ms)", "Duration_Seconds"],
    id: ["Rental Id", "Number"],
    origin: ["StartStation Id", "Start station number", "StartStation Logical Terminal"],
    destination: ["EndStation Id", "End station number", "EndStation Logical Terminal"],
    origin_name: ["StartStation Name", "Start station"],
    destination_name: ["EndStation Name", "End station"],
  },
};
