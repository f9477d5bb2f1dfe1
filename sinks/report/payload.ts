import type { PlannedMove } from "../../domain/results.ts";
import type { Place } from "../../domain/station.ts";
import { printable } from "../../domain/text.ts";
import type { ReportInput } from "./input.ts";
import { type PackedRoutes, packRoutes } from "./routes.ts";
import { ROUTES, SHOWN, type Tables } from "./rows.ts";

/** What the page's script is given, as JSON. */
export interface Payload {
  readonly tables: Tables;
  readonly routes: PackedRoutes;
  readonly stations: readonly { id: string; name: string | null; place: Place | null }[];
  readonly plan: readonly PlannedMove[] | null;
  /** Whether the page has the vans' sheets, which need no script. */
  readonly hasSheets: boolean;
}

export function payloadOf({ tables, stations, plan, rounds }: ReportInput): Payload {
  const table = (name: string) => tables[name] ?? { columns: [], rows: [] };
  return {
    tables: Object.fromEntries(SHOWN.map((name) => [name, table(name)])),
    routes: packRoutes(table(ROUTES)),
    stations: Array.from(stations.values(), ({ id, name, place }) => ({ id, name: name && printable(name), place })),
    plan,
    hasSheets: rounds !== undefined,
  };
}
