/** A few numbers for each hour of a file's trips: enough to tell whether another file holds the same trips. */
import { HOUR_MS } from "../../domain/calendar.ts";
import type { TripRow } from "../../domain/row.ts";

/** The trips that start in one hour. */
export interface HourSample {
  /** The name of the file that holds the trip with the least hash. */
  readonly file: string;
  trips: number;
  /** The least hash of any of them. The same trips give the same one, and different trips hardly ever do. */
  leastHash: number;
  /** Every start in that file is on the hour, as in EMT's JSON files. Its CSV files give seconds. */
  readonly hourly: boolean;
}

/** By hours since 1970. */
export type Footprint = ReadonlyMap<number, Readonly<HourSample>>;

type OpenSample = Pick<HourSample, "trips" | "leastHash">;

const OBJECT_ID = /^[0-9a-f]{24}$/i;

/** Takes the footprint of the trips that one file adds to a replay, and so without its duplicates. */
export class FileSampler {
  /** Its trips have an `_id`. The first one speaks for all. */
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

  #moveTo({ startMs, id }: TripRow): void {
    if (this.#hours.size === 0) this.hasObjectIds = OBJECT_ID.test(id ?? "");
    const hour = Math.floor(startMs / HOUR_MS) | 0;
    if (hour * HOUR_MS !== startMs) this.#hourly = false;
    this.#startMs = startMs;
    const known = this.#hours.get(hour);
    this.#sample = known ?? { trips: 0, leastHash: ABOVE_ALL_HASHES };
    if (!known) this.#hours.set(hour, this.#sample);
  }
}

/** Hashes have 29 bits, so that V8 never has to allocate one. */
const ABOVE_ALL_HASHES = 2 ** 29;

/** Of what every layout tells of a trip. Replays' records store these hashes, so this may never change. */
function hashOf({ origin, destination, durationS }: TripRow): number {
  return mix(mix(mix(1, origin ?? -1), destination ?? -1), durationS) >>> 3;
}

function mix(hash: number, value: number): number {
  const mixed = Math.imul(hash ^ value, 0x85ebca6b);
  return Math.imul(mixed ^ (mixed >>> 15), 0x9e3779b1);
}

/** Several files, as if they were one. */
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
