/**
 * Packs the table of routes, which is larger than the rest of the page. As JSON a row takes about 30 bytes. Here each
 * cell is stored as its difference from the cell above, in a zigzag varint, and a row takes 8 bytes of base64. Deflate
 * would halve that again, but it takes longer than making the rest of the report.
 */
import { entry } from "../../common/collections.ts";
import type { Table } from "../../domain/results.ts";

export interface RouteRow {
  readonly origin: number | string;
  readonly destination: number | string;
  readonly ageRange: number;
  readonly trips: number;
  /** Rounded to whole seconds. Null if no duration is plausible. */
  readonly meanDurationS: number | null;
}

export interface PackedRoutes {
  readonly base64: string;
  /** A cell of -1 stands for the first of these ids, -2 for the second, and so on. */
  readonly textIds: readonly string[];
  /** Rows with fewer trips were left out to keep the page small. */
  readonly fewestTrips: number;
  readonly leftOut: number;
}

/** About 2 MB. That holds all routes of a real month, and the busier routes of a longer period. */
export const MOST_ROUTES = 240_000;

const NO_MEAN = -1;

const COLUMNS = ["origin", "destination", "age_range", "trips", "mean_duration_s"];
/** Seven bytes hold 49 bits: more than the difference of two 32-bit cells, or of two counts. */
const MOST_BYTES_PER_CELL = 7;

export function packRoutes({ columns, rows }: Table, mostRows = MOST_ROUTES): PackedRoutes {
  const places = COLUMNS.map((name) => columns.findIndex((column) => column.name === name));
  const tripsAt = places[COLUMNS.indexOf("trips")]!;
  const fewestTrips = rows.length > mostRows ? fewestTripsToFit(rows, tripsAt, mostRows) : 1;
  const bytes = Buffer.allocUnsafe(Math.min(rows.length, mostRows) * COLUMNS.length * MOST_BYTES_PER_CELL);
  const above = new Float64Array(COLUMNS.length);
  const textIds = new Map<string, number>();
  const numberFor = (id: string) => entry(textIds, id, () => -1 - textIds.size);
  let length = 0;
  let leftOut = 0;
  for (let row = 0; row < rows.length; row++) {
    const cells = rows[row] as readonly number[];
    if (cells[tripsAt]! < fewestTrips) {
      leftOut++;
      continue;
    }
    for (let column = 0; column < places.length; column++) {
      const value = rows[row]![places[column]!];
      const cell = typeof value === "string" ? numberFor(value) : Math.round(value ?? NO_MEAN);
      length = writeVarint(bytes, length, cell - above[column]!);
      above[column] = cell;
    }
  }
  return { base64: bytes.toString("base64", 0, length), textIds: [...textIds.keys()], fewestTrips, leftOut };
}

/** Rows with equally many trips stay or go together, so that one sentence can say what is missing. */
function fewestTripsToFit(rows: Table["rows"], tripsAt: number, mostRows: number): number {
  const rowsWith = new Map<number, number>();
  for (let row = 0; row < rows.length; row++) {
    const trips = rows[row]![tripsAt] as number;
    rowsWith.set(trips, (rowsWith.get(trips) ?? 0) + 1);
  }
  let kept = 0;
  for (const [trips, count] of [...rowsWith].sort(([a], [b]) => b - a)) {
    kept += count;
    if (kept > mostRows) return trips + 1;
  }
  return 1;
}

function writeVarint(bytes: Uint8Array, start: number, value: number): number {
  let at = start;
  let rest = value < 0 ? -2 * value - 1 : 2 * value;
  for (; rest >= 128; rest = Math.floor(rest / 128)) bytes[at++] = (rest & 127) | 128;
  bytes[at] = rest;
  return at + 1;
}

export function unpackRoutes({ base64, textIds }: PackedRoutes): RouteRow[] {
  const bytes = atob(base64);
  let at = 0;
  const readVarint = (): number => {
    let zigzag = 0;
    for (let weight = 1, byte = 128; byte >= 128; weight *= 128) {
      byte = bytes.charCodeAt(at++);
      zigzag += (byte & 127) * weight;
    }
    return zigzag % 2 === 1 ? -(zigzag + 1) / 2 : zigzag / 2;
  };
  const routes: RouteRow[] = [];
  const idOf = (cell: number) => textIds[-1 - cell] ?? cell;
  let above = { origin: 0, destination: 0, ageRange: 0, trips: 0, meanDurationS: 0 };
  while (at < bytes.length) {
    above = {
      origin: above.origin + readVarint(),
      destination: above.destination + readVarint(),
      ageRange: above.ageRange + readVarint(),
      trips: above.trips + readVarint(),
      meanDurationS: above.meanDurationS + readVarint(),
    };
    const meanDurationS = above.meanDurationS === NO_MEAN ? null : above.meanDurationS;
    routes.push({ ...above, origin: idOf(above.origin), destination: idOf(above.destination), meanDurationS });
  }
  return routes;
}
