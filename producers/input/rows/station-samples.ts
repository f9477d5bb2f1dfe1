import { middleOf, type Place, type Station } from "../../../domain/station.ts";
import { stationIdOf } from "../../../domain/station-id.ts";
import type { Columns } from "../layouts/layout.ts";
import type { Header } from "../text/csv-header.ts";
import type { CsvRow } from "../text/csv-row.ts";
import type { Fields } from "../text/fields.ts";
import { RepeatedCells } from "../values/repeated-cells.ts";
import { decimalIn } from "../values/usual-cells.ts";
import { labelOf, placeAt } from "./station.ts";

export const ENDS = ["origin", "destination"] as const;
export type End = (typeof ENDS)[number];

/** The most names and places kept for one station. The middle of so many GPS positions is exact to a few metres. */
export const MOST_SAMPLES = 51;

/** Reads what one end of a trip says about its station. */
interface EndReader<Record> {
  name(record: Record): string | null;
  place(record: Record): Place | null;
}

export function plainEnd(end: End, columns: Columns): EndReader<Fields> {
  const cell = (part: "name" | "latitude" | "longitude", fields: Fields) => columns.cell(`${end}_${part}`, fields)[0];
  return {
    name: (fields) => labelOf(cell("name", fields)),
    place: (fields) => placeAt(cell("latitude", fields), cell("longitude", fields)),
  };
}

export function usualEnd(end: End, columns: Columns, header: Header): EndReader<CsvRow> {
  const names = new RepeatedCells(columns.columnOf(`${end}_name`, header), labelOf);
  const north = columns.columnOf(`${end}_latitude`, header);
  const east = columns.columnOf(`${end}_longitude`, header);
  return {
    name: (row) => names.in(row),
    place(row) {
      if (north === undefined || east === undefined) return null;
      return placeAt(decimalIn(row, north), decimalIn(row, east)) ?? placeAt(row.textAt(north), row.textAt(east));
    },
  };
}

/** Collects the names and places that the first rows of one station give. */
export class StationSamples {
  readonly #names: string[] = [];
  /** Places are kept as lists of numbers, and not as objects, so that the garbage collector has nothing to visit. */
  readonly #latitudes: number[] = [];
  readonly #longitudes: number[] = [];
  /** True once both samples are complete, so that most rows need not look at the lists. */
  #isFull = false;

  add<Record>(record: Record, end: EndReader<Record>): this {
    if (this.#isFull) return this;
    const names = this.#names;
    const name = names.length < MOST_SAMPLES && end.name(record);
    if (name) names.push(name === names[0] ? names[0] : name);
    const place = this.#latitudes.length < MOST_SAMPLES && end.place(record);
    if (place) {
      this.#latitudes.push(place.latitude);
      this.#longitudes.push(place.longitude);
    }
    this.#isFull = name === false && place === false;
    return this;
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
