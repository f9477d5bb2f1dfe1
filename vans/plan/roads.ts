import assert from "node:assert";
import type { Place } from "../../domain/station.ts";

const ROAD_FACTOR = 1.3;
const KM_PER_HOUR = 15;
const EARTH_DIAMETER_KM = 12_742;
const RADIANS = Math.PI / 180;

export interface PlacedStation {
  readonly id: string;
  readonly place: Place;
}

/** A road's length and driving time. What is left out is estimated. */
export interface Road {
  readonly km?: number | undefined;
  readonly seconds?: number | undefined;
}

/** The distance and driving time between every two stations. Hot loops refer to a station by its index here. */
export class Roads {
  readonly ids: readonly string[];
  readonly #indexes: ReadonlyMap<string, number>;
  readonly #km: Float64Array;
  readonly #seconds: Float64Array;
  readonly #nearest: (readonly number[] | undefined)[] = [];

  constructor(stations: readonly PlacedStation[], known?: (from: string, to: string) => Road) {
    this.ids = stations.map(({ id }) => id);
    this.#indexes = new Map(this.ids.map((id, index) => [id, index]));
    assert.equal(this.#indexes.size, stations.length, "A station is listed twice.");
    this.#km = new Float64Array(stations.length ** 2);
    this.#seconds = new Float64Array(stations.length ** 2);
    for (const [from, origin] of stations.entries()) {
      for (let to = 0; to < stations.length; to++) {
        if (from === to) continue;
        const destination = stations[to]!;
        const road = known?.(origin.id, destination.id);
        const km = road?.km ?? estimatedKm(origin.place, destination.place);
        this.#km[from * stations.length + to] = km;
        this.#seconds[from * stations.length + to] = Math.ceil(road?.seconds ?? (km / KM_PER_HOUR) * 3600);
      }
    }
  }

  indexOf(id: string): number {
    const index = this.#indexes.get(id);
    assert(index !== undefined, `No road leads to station ${id}.`);
    return index;
  }

  idOf(index: number): string {
    const id = this.ids[index];
    assert(id !== undefined);
    return id;
  }

  km(from: number, to: number): number {
    return this.#km[from * this.ids.length + to]!;
  }

  /** Whole seconds. */
  seconds(from: number, to: number): number {
    return this.#seconds[from * this.ids.length + to]!;
  }

  /** The station itself, and then all others from near to far. The lower index wins a tie. */
  nearest(from: number): readonly number[] {
    this.#nearest[from] ??= this.#sortedFrom(from);
    return this.#nearest[from];
  }

  #sortedFrom(from: number): number[] {
    const row = this.#km.slice(from * this.ids.length, (from + 1) * this.ids.length);
    row[from] = -1;
    return [...row.keys()].sort((a, b) => row[a]! - row[b]!);
  }

  /** The station with the least summed distance to the rest. */
  centre(): string {
    const sums = this.ids.map((_, from) => this.ids.reduce((total, _id, to) => total + this.km(from, to), 0));
    return this.idOf(sums.indexOf(Math.min(...sums)));
  }
}

/**
 * The trial's rules round the Earth's radius to 6,371 km, so this does not use the more precise `greatCircleKm`. With
 * that, a month's total could round differently from the total of someone who checks the log by the rules.
 */
function estimatedKm(a: Place, b: Place): number {
  const narrowing = Math.cos(a.latitude * RADIANS) * Math.cos(b.latitude * RADIANS);
  const haversine = halfSine(a.latitude, b.latitude) + narrowing * halfSine(a.longitude, b.longitude);
  return ROAD_FACTOR * EARTH_DIAMETER_KM * Math.asin(Math.min(1, Math.sqrt(haversine)));
}

const halfSine = (from: number, to: number): number => Math.sin((to * RADIANS - from * RADIANS) / 2) ** 2;
