import { BicistreamError } from "../../../domain/errors.ts";
import { printable } from "../../../domain/text.ts";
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
 * Of those that fit a file, the one that finds most of its columns is used, and then the first. EMT's two layouts of
 * trips are tried before these, by `rows/trip.ts`, since one file may mix them with each other and with snapshots.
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
 * The layouts to try. Names that the user gives replace those of the known layouts, so that only the unknown ones need
 * giving. No layout is tried without them, or a mistyped name would give way to another column in silence.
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
