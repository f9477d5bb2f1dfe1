/**
 * A *footprint* is a few numbers for each hour of a file's trips. They show whether another file holds the same trips.
 */
import { HOUR_MS } from "../../domain/calendar.ts";
import type { TripRow } from "../../domain/row.ts";

/** The trips that start in one hour. */
export interface HourSample {
  /** The name of the file that holds the trip with the least hash. */
  readonly file: string;
  trips: number;
  /** The least hash of these trips. The same trips give the same value, and different trips almost never do. */
  leastHash: number;
  /** True if every start in that file is on the hour, as in EMT's JSON files. EMT's CSV files give seconds. */
  readonly hourly: boolean;
}

/** The samples, keyed by hours since 1970. */
export type Footprint = ReadonlyMap<number, Readonly<HourSample>>;

type OpenSample = Pick<HourSample, "trips" | "leastHash">;

const OBJECT_ID = /^[0-9a-f]{24}$/i;

/** Builds the footprint of the trips that one file adds to a replay. Dropped duplicates are not included. */
export class FileSampler {
  /** Whether the file's trips have an `_id`. Only the first trip is checked. */
  hasObjectIds = false;
  #startMs = Number.NaN;
  #hourly = true;
  #sample: OpenSample = { trips: 0, leastHash: 0 };
  readonly #hours = new Map<number, OpenSample>();

  constructor(readonly file: string) {}

  get footprint(): Footprint {
    const whole = { file: this.file, hourly: this.#hourly };
    return new Map(Array.from(this.#hours, ([hour, sample]) => [hour, { ...whole, ...sample }]));
  }

  add(trip: TripRow): void {
    if (trip.startMs !== this.#startMs) this.#moveTo(trip);
    const sample = this.#sample;
    const hash = hashOf(trip);
    sample.trips++;
    if (hash < sample.leastHash) sample.leastHash = hash;
  }

  #moveTo(trip: TripRow): void {
    const { startMs } = trip;
    if (this.#hours.size === 0) this.hasObjectIds = OBJECT_ID.test(trip.id ?? "");
    const hour = Math.floor(startMs / HOUR_MS) | 0;
    if (hour * HOUR_MS !== startMs) this.#hourly = false;
    this.#startMs = startMs;
    const known = this.#hours.get(hour);
    this.#sample = known ?? { trips: 0, leastHash: ABOVE_ALL_HASHES };
    if (!known) this.#hours.set(hour, this.#sample);
  }
}

/** Hashes have 29 bits, so that V8 stores them as small integers and allocates nothing. */
const ABOVE_ALL_HASHES = 2 ** 29;

/** Hashes the fields that every layout has. Replays' records store these hashes, so this function must never change. */
function hashOf({ origin, destination, durationS }: TripRow): number {
  return mix(mix(mix(1, origin ?? -1), destination ?? -1), durationS) >>> 3;
}

function mix(hash: number, value: number): number {
  const mixed = Math.imul(hash ^ value, 0x85ebca6b);
  return Math.imul(mixed ^ (mixed >>> 15), 0x9e3779b1);
}

/** Merges the footprints of several files into one. */
export function joined(footprints: readonly Footprint[]): Footprint {
  const hours = new Map<number, HourSample>();
  for (const footprint of footprints) {
    for (const [hour, sample] of footprint) {
      const known = hours.get(hour);
      const least = known && known.leastHash <= sample.leastHash ? known : sample;
      hours.set(hour, { ...least, trips: sample.trips + (known?.trips ?? 0) });
    }
  }
  return hours;
}
