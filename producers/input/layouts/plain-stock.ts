import { type Layout, POLL_TIMES } from "./layout.ts";

/** A table of stock whose columns have the names of the roles of `--columns`. */
export const plainStock: Layout = {
  holds: "stock",
  ids: "unknown",
  columns: {
    station: ["station", "station_id"],
    time: POLL_TIMES,
    bikes: ["bikes"],
    free_docks: ["free_docks"],
  },
};
