import { printable } from "../../../common/safe-text.ts";
import { usage } from "../../../domain/errors.ts";
import { CITY_LAYOUTS } from "./cities.ts";
import { Columns, type Layout, type NamedColumns, rolesOf } from "./layout.ts";

/** The names under which people save the time of a poll beside its rows. */
const POLL_TIMES = ["last_updated", "timestamp", "datetime", "date+time", "fecha+hora", "time"];

/** The layouts of tables that have a row for each reading. */
const STOCK_LAYOUTS: readonly Layout[] = [
  /** A table of stock whose columns have the names of the roles of `--columns`. */
  {
    holds: "stock",
    ids: "unknown",
    columns: {
      station: ["station", "station_id"],
      time: POLL_TIMES,
      bikes: ["bikes"],
      free_docks: ["free_docks"],
    },
  },
  /** EMT's snapshots or API replies, flattened to a row for each station. */
  {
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
  },
  /**
   * The entries of GBFS `station_status` files. `last_reported` is the last choice for the time, because many stations
   * report only when something changes.
   */
  {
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
  },
  /** Our own `stock-hours/`. Each row becomes a reading at the start of its hour. */
  {
    holds: "stock",
    ids: "unknown",
    columns: { station: ["station"], time: ["hour"], bikes: ["bikes"], free_docks: ["free_docks"], state: ["state"] },
    // Removes the apostrophe that we write so that a spreadsheet does not read an id as a formula.
    stationId: (cell) => cell.replace(/^'(?=\s*[=+\-@])/, ""),
  },
];

/** Our own layout of trips, which any system can use. Its columns have the names of the roles of `--columns`. */
export const PLAIN_TRIPS: Layout = {
  holds: "trips",
  ids: "unknown",
  columns: Object.fromEntries(rolesOf("trips").map((role) => [role, [role]])),
};

/**
 * If several layouts fit a file, the layout that finds the most columns is used. In a tie, the first in this list is
 * used. EMT's trips (`emt.ts`) are tried before these.
 */
const LAYOUTS = [...STOCK_LAYOUTS, PLAIN_TRIPS, ...CITY_LAYOUTS];

/**
 * The layouts to try. The names from `--columns` replace the names of the same roles in every layout, so the user only
 * has to give the columns that we do not know. No layout is tried without the user's names. Otherwise, after a typing
 * error, another column would be used silently.
 */
export function layoutsWith(named: NamedColumns = {}): Columns[] {
  const roles: string[] = [...rolesOf("trips"), ...rolesOf("stock")];
  for (const [role, name] of Object.entries(named)) {
    if (roles.includes(role) && typeof name === "string" && name.split("+").every((part) => part.trim())) continue;
    const message = `--columns cannot use "${role}=${name}". Give a column's name for any of ${roles.join(", ")}.`;
    throw usage(printable(message));
  }
  return LAYOUTS.map((layout) => new Columns(layout, named));
}
