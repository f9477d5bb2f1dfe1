import { BicistreamError, usage } from "../../../domain/errors.ts";

const MOST_ROUTED_STATIONS = 5000;

export interface RouteOptions {
  /** From each row to each column, in any one unit. Index 0 is the depot. It need not be symmetric. */
  readonly distance: readonly (readonly number[])[];
  /** Whole bikes at each index: positive ones are picked up, and negative ones left. The depot's is ignored. */
  readonly demand: readonly number[];
  /** How many bikes fit in a van. It may leave the depot, and come back, with any load. */
  readonly capacity: number;
  /** How long to search. Default 1, or no limit when `iterations` is given. */
  readonly seconds?: number | undefined;
  /** How many steps to search. Without `seconds`, the same seed then always gives the same routes. */
  readonly iterations?: number | undefined;
  /** Default 1. */
  readonly seed?: number | undefined;
  /** The largest number of routes. Default: as many as needed. */
  readonly vans?: number | undefined;
  /** The longest that a route may be, in the unit of `distance`, with `perStop` and `perBike` added. */
  readonly shift?: number | undefined;
  /** How much of the shift each stop uses, and each bike that is picked up or left. Default 0. */
  readonly perStop?: number | undefined;
  readonly perBike?: number | undefined;
  /** Aborting it rejects the promise with the signal's reason. */
  readonly signal?: AbortSignal | undefined;
}

/** The options, checked and laid out for the search. */
export class Problem {
  /** The number of stations, including the depot. */
  readonly size: number;
  readonly demand: Int32Array;
  readonly capacity: number;
  readonly vans: number;
  readonly shift: number;
  /** Whether stations may be left unserved. */
  readonly limited: boolean;
  /** How much of the shift the stop at each station uses. */
  readonly service: Float64Array;
  /** The distances, row after row. The search also reads them by columns, so `into` holds the transpose. */
  readonly from: Float64Array;
  readonly into: Float64Array;
  readonly #nearest: (Int32Array | undefined)[] = [];

  constructor(options: RouteOptions) {
    check(options);
    const { distance, demand, perStop = 0, perBike = 0 } = options;
    const size = demand.length;
    this.size = size;
    this.demand = Int32Array.from(demand, (bikes, station) => (station === 0 ? 0 : bikes));
    this.capacity = options.capacity;
    this.vans = options.vans ?? Infinity;
    this.shift = options.shift ?? Infinity;
    this.limited = options.vans !== undefined || options.shift !== undefined;
    this.service = Float64Array.from(this.demand, (bikes) => perStop + perBike * Math.abs(bikes));
    this.from = new Float64Array(size * size);
    this.into = new Float64Array(size * size);
    for (const [from, row] of distance.entries()) {
      for (let to = 0; to < size; to++) {
        if (to === from) continue;
        this.from[from * size + to] = row[to]!;
        this.into[to * size + from] = row[to]!;
      }
    }
  }

  distance(from: number, to: number): number {
    return this.from[from * this.size + to]!;
  }

  /** The station itself, and then the others from near to far. The depot is not among them. */
  nearest(station: number): Int32Array {
    const away = (to: number) => (to === station ? -1 : this.distance(station, to) + this.distance(to, station));
    this.#nearest[station] ??= Int32Array.from({ length: this.size - 1 }, (_, index) => index + 1).sort(
      (a, b) => away(a) - away(b),
    );
    return this.#nearest[station];
  }
}

function need(holds: boolean, what: string): asserts holds {
  if (!holds) throw usage(`routeVans needs ${what}.`);
}

const isAmount = (value: unknown): boolean => typeof value === "number" && Number.isFinite(value) && value >= 0;
const isWhole = (value: unknown): boolean => Number.isInteger(value) && Math.abs(Number(value)) <= 1e6;
const isList = (value: unknown): boolean => Array.isArray(value) || ArrayBuffer.isView(value);

function check(options: RouteOptions): void {
  need(typeof options === "object" && options !== null, "an object with distance, demand and capacity");
  const { distance, demand, capacity, seed, vans, shift } = options;
  need(isWhole(capacity) && capacity > 0, `a capacity of 1 to 1,000,000 whole bikes, not ${capacity}`);
  need(isList(demand) && demand.length > 0, "a demand for the depot and for each station");
  if (demand.length > MOST_ROUTED_STATIONS + 1) {
    throw new BicistreamError("INPUT_LIMIT", `routeVans takes up to ${MOST_ROUTED_STATIONS} stations.`);
  }
  need(
    Array.isArray(distance) && distance.length === demand.length,
    `${demand.length} rows of distance, one for each demand`,
  );
  for (const [from, bikes] of demand.entries()) {
    need(isWhole(bikes), `whole bikes, but demand[${from}] is ${bikes}`);
    need(
      from === 0 || Math.abs(bikes) <= capacity || vans !== undefined || shift !== undefined,
      `each demand to fit a van of ${capacity}, but demand[${from}] is ${bikes}. List that station more than once`,
    );
    const row: readonly number[] = distance[from];
    need(isList(row) && row.length === demand.length, `${demand.length} numbers in distance[${from}]`);
    // Published matrices often mark the diagonal as forbidden, with null or a huge number. It is never read.
    const wrong = row.findIndex((value, to) => to !== from && !isAmount(value));
    need(wrong < 0, `distances of 0 or more, but distance[${from}][${wrong}] is ${row[wrong]}`);
  }
  for (const name of ["seconds", "iterations", "vans", "shift", "perStop", "perBike"] as const) {
    const value = options[name];
    need(value === undefined || isAmount(value), `${name} to be a number of 0 or more, not ${value}`);
    const counts = name === "iterations" || name === "vans";
    need(value === undefined || !counts || Number.isInteger(value), `${name} to be a whole number, not ${value}`);
  }
  need(seed === undefined || Number.isSafeInteger(seed), `seed to be a whole number, not ${seed}`);
}
