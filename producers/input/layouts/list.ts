import { printable } from "../../../common/safe-text.ts";
import { BicistreamError } from "../../../domain/errors.ts";
import { bicycleTransit } from "./bicycle-transit.ts";
import { chicagoOlder } from "./chicago-older.ts";
import { emtStock } from "./emt-stock.ts";
import { gbfsStock } from "./gbfs-stock.ts";
import { helsinki } from "./helsinki.ts";
import { Columns, type Layout, type NamedColumns, ROLES } from "./layout.ts";
import { london } from "./london.ts";
import { lyft } from "./lyft.ts";
import { lyftOlder } from "./lyft-older.ts";
import { montreal } from "./montreal.ts";
import { norway } from "./norway.ts";
import { plainStock } from "./plain-stock.ts";
import { plainTrips } from "./plain-trips.ts";
import { stockHours } from "./stock-hours.ts";
import { toronto } from "./toronto.ts";
import { washingtonOlder } from "./washington-older.ts";

/**
 * If several layouts fit a file, the layout that finds the most columns is used. In a tie, the first in this list is
 * used. `rows/trip.ts` tries EMT's two layouts of trips before these, because one file may mix those two with each
 * other and with snapshots.
 */
const LAYOUTS: readonly Layout[] = [
  plainStock,
  emtStock,
  gbfsStock,
  stockHours,
  plainTrips,
  bicycleTransit,
  chicagoOlder,
  helsinki,
  london,
  lyft,
  lyftOlder,
  montreal,
  norway,
  toronto,
  washingtonOlder,
];

/**
 * The layouts to try. The names from `--columns` replace the names of the same roles in every layout, so the user only
 * has to give the columns that we do not know. No layout is tried without the user's names. Otherwise, after a typing
 * error, another column would be used silently.
 */
export function layoutsWith(named: NamedColumns = {}): Columns[] {
  const roles: string[] = Object.values(ROLES).flatMap(({ needed, optional }) => [...needed, ...optional]);
  for (const [role, name] of Object.entries(named)) {
    if (roles.includes(role) && typeof name === "string" && name.split("+").every((part) => part.trim())) continue;
    const message = `--columns cannot use "${role}=${name}". Give a column's name for any of ${roles.join(", ")}.`;
    throw new BicistreamError("USAGE", printable(message));
  }
  return LAYOUTS.map((layout) => new Columns(layout, named));
}
