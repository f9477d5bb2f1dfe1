/** The sums of the service report, to which days are added in order. They are whole numbers, and so are exact. */

import { entry } from "../../common/collections.ts";
import type { Alert } from "../../domain/alert.ts";
import { type Calendar, type Day, HOUR_MS, hourStartMs, type LocalTime } from "../../domain/calendar.ts";
import { compareIds, greatCircleKm, type Stations } from "../../domain/station.ts";
import { type DayService, longestOf, type Stretch } from "./day-service.ts";
import { LONGEST_SILENCE_MS } from "./station-tracker.ts";

export type Milliseconds = Record<Stretch["kind"], number>;

/** A slot is an hour of the day, either on weekdays or at weekends. */
const SLOTS = 48;
const slotOf = ({ weekend, hour }: LocalTime): number => (weekend ? 24 : 0) + hour;

export interface StationTally {
  /** This array and the next two are indexed by slot. A station is stocked while it is open and has a bike. */
  readonly stockedMs: number[];
  readonly emptyMs: number[];
  readonly rentals: number[];
  /** The time for which the station and its neighbour were in the same kind of stretch. */
  readonly bothMs: Milliseconds;
  /** The stretches that a stretch of a later day may still overlap. */
  recent: readonly Stretch[];
}

export interface ServiceTally {
  readonly stations: Map<string, StationTally>;
  readonly slots: Milliseconds[];
  readonly dates: Map<Day, Milliseconds>;
  longest: readonly Alert[];
  fromMs: number;
  toMs: number;
}

const noTime = (): Milliseconds => ({ observed: 0, closed: 0, empty: 0, no_returns: 0, full: 0 });
const bySlot = () => new Array<number>(SLOTS).fill(0);

export const newStationTally = (): StationTally => ({
  stockedMs: bySlot(),
  emptyMs: bySlot(),
  rentals: bySlot(),
  bothMs: noTime(),
  recent: [],
});

export const newTally = (): ServiceTally => ({
  stations: new Map(),
  slots: Array.from({ length: SLOTS }, noTime),
  dates: new Map(),
  longest: [],
  fromMs: Infinity,
  toMs: -Infinity,
});

const copyOfStation = ({ stockedMs, emptyMs, rentals, bothMs, recent }: StationTally): StationTally => ({
  stockedMs: [...stockedMs],
  emptyMs: [...emptyMs],
  rentals: [...rentals],
  bothMs: { ...bothMs },
  recent,
});

export const copyOf = (tally: ServiceTally): ServiceTally => ({
  ...tally,
  stations: new Map(Array.from(tally.stations, ([station, own]) => [station, copyOfStation(own)])),
  slots: tally.slots.map((time) => ({ ...time })),
  dates: new Map(Array.from(tally.dates, ([day, time]) => [day, { ...time }])),
});

export function addDay(tally: ServiceTally, day: DayService, neighbours: Neighbours, calendar: Calendar): void {
  const added = new Map<string, readonly Stretch[]>();
  for (const { station, stretches, rentals } of day.stations()) {
    const own = entry(tally.stations, station, newStationTally);
    for (const stretch of stretches) addStretch(tally, own, stretch, calendar);
    for (const [hourMs, count] of rentals) own.rentals[slotOf(calendar.at(hourMs))]! += count;
    added.set(station, stretches);
  }
  // Two neighbours report at different moments, so the same minutes around midnight can reach us on different days.
  for (const [id, { station: otherId }] of neighbours) {
    const [own, other] = [tally.stations.get(id), tally.stations.get(otherId)];
    if (!own || !other) continue;
    const [ownAdded = [], otherAdded = []] = [added.get(id), added.get(otherId)];
    addOverlaps(own.bothMs, ownAdded, otherAdded);
    addOverlaps(own.bothMs, ownAdded, other.recent);
    addOverlaps(own.bothMs, own.recent, otherAdded);
  }
  // A day has at least 23 hours. The next day's stretches start at most `LONGEST_SILENCE_MS` and a minute before it.
  const reachMs = day.shape.originMs + 22 * HOUR_MS - LONGEST_SILENCE_MS;
  for (const [id, own] of tally.stations) {
    own.recent = own.recent.concat(added.get(id) ?? []).filter(({ toMs }) => toMs > reachMs);
  }
  tally.longest = longestOf([...tally.longest, ...day.shape.longest]);
}

function addStretch(tally: ServiceTally, own: StationTally, { kind, fromMs, toMs }: Stretch, calendar: Calendar): void {
  if (kind === "observed") {
    tally.fromMs = Math.min(tally.fromMs, fromMs);
    tally.toMs = Math.max(tally.toMs, toMs);
  }
  for (let hourMs = hourStartMs(fromMs); hourMs < toMs; hourMs += HOUR_MS) {
    const ms = Math.min(toMs, hourMs + HOUR_MS) - Math.max(fromMs, hourMs);
    const local = calendar.at(hourMs);
    const slot = slotOf(local);
    tally.slots[slot]![kind] += ms;
    entry(tally.dates, local.day, noTime)[kind] += ms;
    if (kind === "observed") own.stockedMs[slot]! += ms;
    if (kind === "empty" || kind === "closed") own.stockedMs[slot]! -= ms;
    if (kind === "empty") own.emptyMs[slot]! += ms;
  }
}

function addOverlaps(bothMs: Milliseconds, some: readonly Stretch[], others: readonly Stretch[]): void {
  for (const a of some) {
    for (const b of others) {
      if (a.kind === b.kind) bothMs[a.kind] += Math.max(0, Math.min(a.toMs, b.toMs) - Math.max(a.fromMs, b.fromMs));
    }
  }
}

export type Neighbours = ReadonlyMap<string, { readonly station: string; readonly metres: number }>;

/** Kilometres per degree of latitude. It is a little below the true figure, so that the search never stops too soon. */
const KM_PER_DEGREE = 111;

/** For each of these stations that has a place, the nearest other one, in a straight line. The lowest id wins a tie. */
export function nearestNeighbours(ids: readonly string[], stations: Stations): Neighbours {
  const placed = ids
    .flatMap((id) => {
      const place = stations.get(id)?.place;
      return place ? [{ id, place }] : [];
    })
    .sort((a, b) => a.place.latitude - b.place.latitude);
  const neighbours = new Map<string, { station: string; metres: number }>();
  for (const [at, { id, place }] of placed.entries()) {
    let best = { id, km: Infinity };
    // Search south and then north, until the latitude alone puts a station further away than the nearest so far.
    for (const step of [-1, 1]) {
      for (let next = at + step, other = placed[next]; other; next += step, other = placed[next]) {
        if (Math.abs(other.place.latitude - place.latitude) * KM_PER_DEGREE > best.km) break;
        const km = greatCircleKm(place, other.place);
        if (km < best.km || (km === best.km && compareIds(other.id, best.id) < 0)) best = { id: other.id, km };
      }
    }
    if (best.id !== id) neighbours.set(id, { station: best.id, metres: Math.round(1000 * best.km) });
  }
  return neighbours;
}
