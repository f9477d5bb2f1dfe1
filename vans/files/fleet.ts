import { grouped } from "../../common/safe-text.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { compareIds, type Station } from "../../domain/station.ts";
import { type PlacedStation, Roads } from "../plan/roads.ts";
import type { Fleet } from "../plan/van.ts";
import { readRoadTable } from "./road-table.ts";

/** The table of roads between this many stations takes 400 MB. */
const MOST_STATIONS = 5000;

export interface FleetOptions {
  readonly vans: number;
  /** Bikes that a van holds. */
  readonly van: number;
  readonly depot?: string | undefined;
  /** The path of a road table. */
  readonly distances?: string | undefined;
}

/** The stations that have a place, in order of id. */
export const placed = (stations: Iterable<Station>): PlacedStation[] =>
  [...stations].flatMap(({ id, place }) => (place ? [{ id, place }] : [])).sort((a, b) => compareIds(a.id, b.id));

/** The vans that the options describe, with the roads between these stations. */
export async function fleetOf(options: FleetOptions, listed: readonly PlacedStation[]): Promise<Fleet> {
  const { vans, van, distances } = options;
  if (listed.length === 0) throw new BicistreamError("CATALOGUE", "Vans need stations with a latitude and longitude.");
  if (listed.length > MOST_STATIONS) {
    throw new BicistreamError("INPUT_LIMIT", `Vans can serve at most ${grouped(MOST_STATIONS)} stations.`);
  }
  const given = options.depot?.trim();
  const depot = listed.find(({ id }) => id === given || id === given?.replace(/^0+(?=\d+$)/, ""))?.id;
  if (given !== undefined && depot === undefined) {
    throw new BicistreamError("USAGE", `--depot ${given} is not the id of a station that vans can serve.`);
  }
  const roads = new Roads(listed, distances ? await readRoadTable(distances, listed) : undefined);
  return { vans, capacity: van, depot: depot ?? roads.centre(), roads };
}
