/** Reads `--distances`: the reply of OSRM's table service, with seconds in `durations` and metres in `distances`. */
import { readFile, stat } from "node:fs/promises";
import { counted, grouped } from "../../common/safe-text.ts";
import { BicistreamError, codeOf, messageOf, usage } from "../../domain/errors.ts";
import { compareIds, greatCircleKm, type Place, type Station } from "../../domain/station.ts";
import { textOf } from "../../producers/input/text/encoding.ts";
import { type PlacedStation, type Road, Roads } from "../plan/roads.ts";
import type { Fleet } from "../plan/van.ts";

const MOST_MB = 200;
/** OSRM moves each point to the nearest road. Farther than this, the point is not the station's. */
const MOST_SNAP_M = 500;

type Fields = Readonly<Record<string, unknown>>;
const fieldsOf = (value: unknown): Fields => (typeof value === "object" && value !== null ? { ...value } : {});

/**
 * Returns a function that gives the road between two of the stations. Stations are found in the table by their places.
 * If the reply has no `sources` and `destinations`, they are found by their order.
 */
async function readRoadTable(
  path: string,
  stations: readonly PlacedStation[],
): Promise<(from: string, to: string) => Road> {
  const refuse = (why: string): never => {
    throw new BicistreamError("INPUT_UNREADABLE", `${path} ${why}.`);
  };
  const reply = fieldsOf(await jsonIn(path));
  if (reply.code !== undefined && reply.code !== "Ok") refuse(`is an error from OSRM: ${reply.message ?? reply.code}`);
  const table = reply.durations ?? reply.distances;
  if (!Array.isArray(table))
    return refuse("is not a reply of OSRM's table service: it has no durations and no distances");

  const indexesIn = (side: "sources" | "destinations", length: number): Map<string, number> => {
    const points = reply[side];
    if (points === undefined && length === stations.length) return new Map(stations.map(({ id }, at) => [id, at]));
    if (!Array.isArray(points)) {
      return refuse(
        `has no ${side}, so it needs a row and a column for each of ${counted(stations.length, "station")}`,
      );
    }
    const places = points.map((point, at) => placeOf(point) ?? refuse(`has no location in ${side}[${at}]`));
    return match(stations, places, (id) => refuse(`has none of its ${side} within ${MOST_SNAP_M} m of station ${id}`));
  };
  const rows = indexesIn("sources", table.length);
  const columns = indexesIn("destinations", Array.isArray(table[0]) ? table[0].length : 0);

  const cell = (name: "durations" | "distances", from: string, to: string): number | undefined => {
    const matrix = reply[name];
    if (matrix === undefined) return undefined;
    const [row = -1, column = -1] = [rows.get(from), columns.get(to)];
    const value: unknown = Array.isArray(matrix) ? matrix[row]?.[column] : undefined;
    // OSRM gives slightly negative values for two points on the same piece of road.
    if (typeof value === "number" && Number.isFinite(value) && value > -10) return Math.max(0, value);
    return refuse(`has no road from station ${from} to station ${to}: ${name}[${row}][${column}] is ${value}`);
  };
  return (from, to) => {
    const metres = cell("distances", from, to);
    return { km: metres === undefined ? undefined : metres / 1000, seconds: cell("durations", from, to) };
  };
}

async function jsonIn(path: string): Promise<unknown> {
  try {
    if ((await stat(path)).size > MOST_MB * 1e6) {
      throw new BicistreamError("INPUT_LIMIT", `${path} is larger than the ${MOST_MB} MB that a road table may have.`);
    }
    return JSON.parse(textOf(await readFile(path)));
  } catch (cause) {
    if (cause instanceof BicistreamError) throw cause;
    if (codeOf(cause) === "ENOENT") throw new BicistreamError("INPUT_MISSING", `${path} does not exist.`, { cause });
    throw new BicistreamError("INPUT_UNREADABLE", `${path} cannot be read as JSON: ${messageOf(cause)}.`, { cause });
  }
}

function placeOf(point: unknown): Place | undefined {
  const { location } = fieldsOf(point);
  const [longitude, latitude]: unknown[] = Array.isArray(location) ? location : [];
  return typeof longitude === "number" && typeof latitude === "number" ? { latitude, longitude } : undefined;
}

/** Matches each station to the nearest point. In a tie, it prefers the point with the same index as the station. */
function match(stations: readonly PlacedStation[], places: readonly Place[], missing: (id: string) => never) {
  return new Map(
    stations.map(({ id, place }, own) => {
      const metres = places.map((point) => 1000 * greatCircleKm(place, point));
      const least = metres.reduce((nearest, next) => Math.min(nearest, next), Infinity);
      if (!(least <= MOST_SNAP_M)) missing(id);
      return [id, metres[own] === least ? own : metres.indexOf(least)];
    }),
  );
}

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
    throw usage(`--depot ${given} is not the id of a station that vans can serve.`);
  }
  const roads = new Roads(listed, distances ? await readRoadTable(distances, listed) : undefined);
  return { vans, capacity: van, depot: depot ?? roads.centre(), roads };
}
