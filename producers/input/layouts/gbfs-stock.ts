import { type Layout, POLL_TIMES } from "./layout.ts";

/**
 * The entries of GBFS `station_status` files. `last_reported` is the last choice for the time, because many stations
 * report only when something changes.
 */
export const gbfsStock: Layout = {
  holds: "stock",
  ids: "feed",
  columns: {
    station: ["station_id"],
    time: [...POLL_TIMES, "last_reported"],
    bikes: ["num_vehicles_available", "num_bikes_available"],
    free_docks: ["num_docks_available"],
    active: ["is_installed"],
    renting: ["is_renting"],
    returning: ["is_returning"],
    ebikes: ["num_ebikes_available"],
    disabled_bikes: ["num_vehicles_disabled", "num_bikes_disabled"],
  },
  // An id such as `041` keeps its zero, to match the feed. A final `.0` was added by pandas, and is removed.
  stationId: (cell) => cell.replace(/^(\d+)\.0$/, "$1"),
};
