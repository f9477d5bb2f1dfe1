import assert from "node:assert";
import { randomUUID } from "node:crypto";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../domain/calendar.ts";
import type { Reading } from "../../domain/stock.ts";
import type { VanStore } from "./folder.ts";
import type { GivenStop, Stop, VanView } from "./protocol.ts";

/** How long a van stays away from a station that its driver skipped. */
const SKIP_MS = HOUR_MS;
/** Riders can hide what a van did. We assume that a reading this long after a stop includes the van's change. */
const FEED_LAG_MS = 10 * MINUTE_MS;
/**
 * A stop that was given to a driver expires after this much real time. It is shorter than a night, so that no shift
 * begins with yesterday's stop.
 */
const LAPSE_MS = 6 * HOUR_MS;

interface StationTime {
  readonly station: string;
  readonly timeMs: number;
}

interface FinishedStop extends StationTime {
  readonly bikes: number;
  /** The station's bikes according to the feed, when the driver said "done". */
  readonly before: number | null;
}

interface CrewVan {
  readonly at: VanView["at"];
  readonly load: number;
  readonly given: { readonly stop: GivenStop; readonly wallMs: number } | null;
  /** The id of the stop that was last finished or skipped. */
  readonly settled: string | null;
  readonly skips: readonly StationTime[];
}

interface SavedCrew {
  /** By van number. If `--vans` is lowered, the extra vans stay saved in case they are used again. */
  readonly vans: Readonly<Record<number, CrewVan>>;
  readonly visits: readonly FinishedStop[];
}

const NEW_VAN: CrewVan = { at: null, load: 0, given: null, settled: null, skips: [] };

const headingOf = ({ given }: CrewVan) => (given && Date.now() - given.wallMs < LAPSE_MS ? given.stop : null);

/**
 * Whether the mark is younger than `spanMs`. A restarted replay finds marks in its future, and must ignore them. Marks
 * less than an hour ahead still count, because a clock may have been set back a little.
 */
const isWithin = (spanMs: number, nowMs: number, { timeMs }: StationTime) =>
  nowMs - timeMs < spanMs && timeMs - nowMs < HOUR_MS;

/** The drivers' reports and their assigned stops. There is no other copy, so each change is saved before it is used. */
export class Crew {
  #changes = 0;
  #saved: SavedCrew;

  constructor(
    private readonly store: VanStore,
    private readonly key: string,
  ) {
    this.#saved = (store.read(key)?.data as SavedCrew | undefined) ?? { vans: {}, visits: [] };
  }

  /** Changes after every update, and when a stop has expired. */
  get revision(): string {
    return `${this.#changes} ${Object.values(this.#saved.vans).filter(headingOf).length}`;
  }

  van(number: number): Pick<CrewVan, "at" | "load" | "settled"> & { readonly heading: GivenStop | null } {
    const van = this.#van(number);
    return { ...van, heading: headingOf(van) };
  }

  skippedBy(number: number, nowMs: number): string[] {
    return this.#van(number).skips.flatMap((skip) => (isWithin(SKIP_MS, nowMs, skip) ? [skip.station] : []));
  }

  /** Whether a van has changed this station's stock, and the reading may be from before that. */
  isAheadOf(reading: Reading, nowMs: number): boolean {
    return this.#saved.visits.some(
      (visit) => visit.station === reading.station && isWithin(DAY_MS, nowMs, visit) && !shows(reading, visit),
    );
  }

  give(number: number, stop: Stop): void {
    assert(!this.van(number).heading, "A driver's stop must not change under them.");
    this.#change(number, { given: { stop: { ...stop, id: randomUUID() }, wallMs: Date.now() } });
  }

  finish(number: number, { id, station, name, place }: GivenStop, done: Omit<FinishedStop, "station">): void {
    const { timeMs, bikes } = done;
    const load = this.#van(number).load + bikes;
    assert(load >= 0, "A van cannot leave more bikes than it has.");
    // A stop that moved no bikes counts as skipped. Otherwise the next plan would send the van there again.
    const skips = bikes === 0 ? this.#skipsWith(number, { station, timeMs }) : this.#van(number).skips;
    const visits = [...this.#saved.visits.filter((visit) => isWithin(DAY_MS, timeMs, visit)), { station, ...done }];
    this.#change(number, { at: { station, name, place }, load, given: null, settled: id, skips }, visits);
  }

  skip(number: number, { id, station }: GivenStop, timeMs: number): void {
    this.#change(number, { given: null, settled: id, skips: this.#skipsWith(number, { station, timeMs }) });
  }

  setLoad(number: number, load: number): void {
    this.#change(number, { load });
  }

  #van(number: number): CrewVan {
    return this.#saved.vans[number] ?? NEW_VAN;
  }

  #skipsWith(number: number, added: StationTime): StationTime[] {
    return [...this.#van(number).skips.filter((skip) => isWithin(SKIP_MS, added.timeMs, skip)), added];
  }

  #change(number: number, change: Partial<CrewVan>, visits = this.#saved.visits): void {
    const data = { vans: { ...this.#saved.vans, [number]: { ...this.#van(number), ...change } }, visits };
    this.store.write(this.key, { data, blocks: [] });
    this.#saved = data;
    this.#changes++;
  }
}

/** Whether the reading includes the visit. Feeds lag, so a recent reading must show at least half of the change. */
function shows(reading: Reading, { timeMs, bikes, before }: FinishedStop): boolean {
  if (reading.timeMs <= timeMs) return false;
  if (reading.timeMs >= timeMs + FEED_LAG_MS) return true;
  return before !== null && (before - reading.bikes) * Math.sign(bikes) >= Math.abs(bikes) / 2;
}
