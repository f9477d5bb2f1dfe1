import { printable } from "../../../common/safe-text.ts";
import { BicistreamError } from "../../../domain/errors.ts";
import { CITY_LAYOUTS } from "./cities.ts";
import { Columns, type Layout, type NamedColumns, rolesOf } from "./layout.ts";
import { STOCK_LAYOUTS } from "./stock.ts";

/** Our own layout of trips, which any system can use. Its columns have the names of the roles of `--columns`. */
const PLAIN_TRIPS: Layout = {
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
    throw new BicistreamError("USAGE", printable(message));
  }
  return LAYOUTS.map((layout) => new Columns(layout, named));
}
