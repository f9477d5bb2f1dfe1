import { entry } from "../../../common/maps.ts";
import type { Row } from "../../../domain/row.ts";
import type { Place, Station } from "../../../domain/station.ts";
import { stationIdOf } from "../../../domain/station-id.ts";
import type { Fields } from "../text/fields.ts";
import type { Cells } from "./cells.ts";
import { type End, type EndReader, endOf, MOST_SAMPLES } from "./station-samples.ts";

/** About ten metres. While fixes are still coming, a station is not moved by less. */
const LEAST_MOVE_DEGREES = 0.0001;

interface Known {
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
  readonly #known = new Map<number, Known>();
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

  #learn(known: Known, startMs: number, fields: Fields, end: End, rows: Row[]): void {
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

  #begin(key: number): Known {
    const id = String(stationIdOf(key));
    const station = { id, name: null, number: null, place: null, district: null, capacity: null };
    return entry(this.#known, key, () => ({
      station,
      isSettled: false,
      describedMs: -Infinity,
      latitudes: [],
      longitudes: [],
    }));
  }
}

/** Adds a fix to the station's. Returns the station's new place, or null if it stays where it is. */
function placeAfter({ station: { place }, latitudes, longitudes }: Known, fix: Place | null): Place | null {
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
