import { type Layout, POLL_TIMES } from "./layout.ts";

/** The entries of GBFS `station_status` files. `last_reported` comes last, as many stations report only on a change. */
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
  // A feed's `041` stays as it is, to match the feed. The `.0` is from pandas.
  stationId: (cell) => cell.replace(/^(\d+)\.0$/, "$1"),
};
