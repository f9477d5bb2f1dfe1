import { type Layout, POLL_TIMES } from "./layout.ts";

/** A table whose columns are called as the roles of `--columns` are. */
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
