import type { Row } from "../../../domain/row.ts";
import { middleOf, type Place, type Station, stationIdOf } from "../../../domain/station.ts";
import type { Fields } from "../text/fields.ts";
import type { Cells } from "./cells.ts";
import { labelOf, numberOf, placeAt, pointOf, titleOf } from "./station.ts";

export const ENDS = ["origin", "destination"] as const;
export type End = (typeof ENDS)[number];

/** The most names and places kept for one station. The middle of so many GPS positions is exact to a few metres. */
const MOST_SAMPLES = 51;

/** Reads what one end of a trip says about its station. */
export interface EndReader<Row> {
  title(row: Row): Pick<Station, "name" | "number">;
  place(row: Row): Place | null;
}

export function endOf<Row extends Fields>(end: End, cells: Cells<Row>): EndReader<Row> {
  const nameOnly = (cell: unknown) => ({ name: labelOf(cell), number: null });
  const title = cells.of(`${end}_name`, cells.columns.areEmtTrips ? titleOf : nameOnly);
  const north = cells.number(`${end}_latitude`, numberOf, Infinity);
  const east = cells.number(`${end}_longitude`, numberOf, Infinity);
  const point = cells.of(`${end}_point`, pointOf);
  return { title: (row) => title.in(row), place: (row) => placeAt(north.in(row), east.in(row)) ?? point.in(row) };
}

/** Collects the names and places that the first rows of one station give. */
export class StationSamples {
  readonly #names: string[] = [];
  /** Places are kept as lists of numbers, and not as objects, so that the garbage collector has nothing to visit. */
  readonly #latitudes: number[] = [];
  readonly #longitudes: number[] = [];
  /** True once both samples are complete, so that most rows need not look at the lists. */
  #isFull = false;

  /** Returns false once it takes no more. */
  add<Record>(record: Record, end: EndReader<Record>): boolean {
    if (this.#isFull) return false;
    const names = this.#names;
    const name = names.length < MOST_SAMPLES && end.title(record).name;
    if (name) names.push(name === names[0] ? names[0] : name);
    const place = this.#latitudes.length < MOST_SAMPLES && end.place(record);
    if (place) {
      this.#latitudes.push(place.latitude);
      this.#longitudes.push(place.longitude);
    }
    this.#isFull = name === false && place === false;
    return true;
  }

  /** The station, with the commonest name and the middle place of the samples. */
  station(key: number): Station {
    const counts = new Map<string, number>();
    for (const name of this.#names) counts.set(name, (counts.get(name) ?? 0) + 1);
    const [name = null] = [...counts].sort(([a, x], [b, y]) => y - x || (a < b ? -1 : 1))[0] ?? [];
    const place = middleOf(this.#latitudes.map((latitude, i) => ({ latitude, longitude: this.#longitudes[i]! })));
    return { id: String(stationIdOf(key)), name, number: null, place, district: null, capacity: null };
  }
}

/** About ten metres. While fixes are still coming, a station is not moved by less. */
const LEAST_MOVE_DEGREES = 0.0001;

interface StationFixes {
  station: Station;
  /** True once it has a name and all its fixes, so that most rows need no more than a look-up. */
  isSettled: boolean;
  /** The latest time of a row that has described the station. */
  describedMs: number;
  /** Each list is sorted. */
  readonly latitudes: number[];
  readonly longitudes: number[];
}

/**
 * Describes the stations of trips that are read only once, and so have no survey. A trip's place is the bike's own GPS
 * fix, which may be far off. So a station starts at its first fix, and moves to the middle of its fixes as they come.
 */
export class TripStations {
  readonly #known = new Map<number, StationFixes>();
  readonly #ends: Record<End, EndReader<Fields>>;

  constructor(cells: Cells<Fields>) {
    this.#ends = { origin: endOf("origin", cells), destination: endOf("destination", cells) };
  }

  /** Adds a station row if this end of a trip changes what is known. */
  add(key: number | null, startMs: number, fields: Fields, end: End, rows: Row[]): void {
    if (key === null) return;
    const known = this.#known.get(key) ?? this.#begin(key);
    if (!known.isSettled) this.#learn(known, startMs, fields, end, rows);
  }

  #learn(known: StationFixes, startMs: number, fields: Fields, end: End, rows: Row[]): void {
    const before = known.station;
    const needsPlace = known.latitudes.length < MOST_SAMPLES;
    known.isSettled = before.name !== null && !needsPlace;
    const { name, number } = before.name ? before : this.#ends[end].title(fields);
    const place = (needsPlace && placeAfter(known, this.#ends[end].place(fields))) || before.place;
    if (name === before.name && place === before.place) return;

    const station = { ...before, name, number, place };
    const isMove = name === before.name && before.place !== null;
    // The description with the latest time wins, and the trips may be in any order. So a move brings its own time.
    known.describedMs = Math.max(startMs, known.describedMs + (isMove ? 1 : 0));
    known.station = station;
    rows.push(isMove ? { kind: "station", station, timeMs: known.describedMs } : { kind: "station", station });
  }

  #begin(key: number): StationFixes {
    const id = String(stationIdOf(key));
    const station = { id, name: null, number: null, place: null, district: null, capacity: null };
    const known = { station, isSettled: false, describedMs: -Infinity, latitudes: [], longitudes: [] };
    this.#known.set(key, known);
    return known;
  }
}

/** Adds a fix to the station's. Returns the station's new place, or null if it stays where it is. */
function placeAfter({ station: { place }, latitudes, longitudes }: StationFixes, fix: Place | null): Place | null {
  if (!fix) return null;
  const latitude = medianWith(latitudes, fix.latitude);
  const longitude = medianWith(longitudes, fix.longitude);
  if (!place) return fix;
  const moveDegrees = Math.max(Math.abs(latitude - place.latitude), Math.abs(longitude - place.longitude));
  // Of two fixes, either may be the stray one.
  const hasMoved = latitudes.length > 2 && moveDegrees > (latitudes.length < MOST_SAMPLES ? LEAST_MOVE_DEGREES : 0);
  return hasMoved ? { latitude, longitude } : null;
}

function medianWith(sorted: number[], value: number): number {
  let at = sorted.length;
  for (; at > 0 && sorted[at - 1]! > value; at--) sorted[at] = sorted[at - 1]!;
  sorted[at] = value;
  return sorted[(sorted.length - 1) >> 1]!;
}
