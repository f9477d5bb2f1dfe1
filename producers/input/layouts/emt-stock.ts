import { type Layout, POLL_TIMES } from "./layout.ts";

/** EMT's snapshots or API replies, flattened to a row for each station. */
export const emtStock: Layout = {
  holds: "stock",
  ids: "emt",
  columns: {
    station: ["id", "station_id", "id_station"],
    time: [...POLL_TIMES, "_id"],
    bikes: ["dock_bikes"],
    free_docks: ["free_bases"],
    active: ["activate"],
    unavailable: ["no_available"],
  },
};
