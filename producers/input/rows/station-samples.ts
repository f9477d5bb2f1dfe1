import { middleOf, type Place, type Station } from "../../../domain/station.ts";
import { stationIdOf } from "../../../domain/station-id.ts";
import type { Fields } from "../text/fields.ts";
import type { Cells } from "./cells.ts";
import { labelOf, numberOf, placeAt, pointOf, titleOf } from "./station.ts";

export const ENDS = ["origin", "destination"] as const;
export type End = (typeof ENDS)[number];

/** The most names and places kept for one station. The middle of so many GPS positions is exact to a few metres. */
export const MOST_SAMPLES = 51;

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
