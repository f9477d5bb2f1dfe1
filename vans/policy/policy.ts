/** Where each van should go next. It is pure: call it again whenever a van arrives, finishes a stop or skips one. */
import assert from "node:assert";
import TinyQueue from "tinyqueue";
import type { Calendar } from "../../domain/calendar.ts";
import type { Roads } from "../plan/roads.ts";
import { PER_BIKE_S, shiftAt } from "../plan/van.ts";
import type { FailureForecast } from "./failures.ts";
import { Projection, type Visit } from "./projection.ts";
import { RoundSearch, type Start } from "./round-search.ts";

const STOPS_AHEAD = 4;

/** A van that has yet to choose a stop. */
interface Turn extends Start {
  readonly van: number;
  /** How many stops are planned for it so far. */
  readonly stops: number;
}

/** The stop that a driver is on the way to. It stays the van's first stop, whatever has happened since. */
export interface Heading {
  readonly station: string;
  /** When the bikes are expected to be loaded or left. A time in the past means now. */
  readonly timeMs: number;
  /** The bikes that the driver was told to pick up. Leave it out to have them chosen again, as on arrival. */
  readonly bikes?: number | undefined;
}

export interface Van {
  /** Where it is, or where its last stop was. */
  readonly station: string;
  readonly load: number;
  /** When it can leave there. */
  readonly freeMs: number;
  readonly heading?: Heading | undefined;
  /** Stations that this driver has skipped. The van is not sent to them while they are listed. */
  readonly skipped?: readonly string[] | undefined;
}

export interface Situation {
  readonly nowMs: number;
  readonly calendar: Calendar;
  readonly roads: Roads;
  /** How many bikes fit in a van. */
  readonly capacity: number;
  /** Bikes at each station. No van is sent to a station that is not listed, such as a closed or silent one. */
  readonly stock: ReadonlyMap<string, number>;
  readonly vans: readonly Van[];
}

export interface PlannedStop {
  readonly station: string;
  readonly timeMs: number;
  /** Positive when picked up. */
  readonly bikes: number;
  /** The bikes in the van after the stop. */
  readonly load: number;
  /** The bikes that the van is expected to find there. */
  readonly found: number;
  /** The weighted failures that this stop is expected to avoid. It can be negative if the stop only fetches bikes. */
  readonly avoids: number;
}

/**
 * Yields each van's next few stops, one at a time. Outside a shift, these are the first stops of the next shift. A null
 * stop means that the van has nothing more to do.
 *
 * All vans share one projection of the stock, which starts with the stops that drivers are heading for. The van that is
 * free soonest searches for a whole round, but only the first stop of that round is added. Adding the whole round would
 * keep the other vans away from stations that they could reach much sooner.
 */
export function* planInTurn(
  situation: Situation,
  forecast: FailureForecast,
): Generator<{ van: number; stop: PlannedStop | null }> {
  const { nowMs, calendar, roads, capacity, stock, vans } = situation;
  assert(nowMs >= forecast.fromMs && nowMs < forecast.staleMs, "The forecast is not of this time.");
  const secondOf = (timeMs: number) => Math.ceil((Math.max(nowMs, timeMs) - forecast.fromMs) / 1000) | 0;
  const { opensMs, closesMs } = shiftAt(calendar, nowMs);
  const projection = new Projection(forecast, roads, stock, secondOf(nowMs));
  const turns = new TinyQueue<Turn>([], (a, b) => a.freeS - b.freeS || a.van - b.van);

  const settle = (turn: Turn, visit: Visit): PlannedStop => {
    const { station, timeS, taken, found } = visit;
    const [load, stops] = [turn.load + taken, turn.stops + 1];
    const freeS = timeS + Math.abs(taken) * PER_BIKE_S;
    projection.add(visit);
    if (stops < STOPS_AHEAD) turns.push({ ...turn, station, freeS, load, stops, first: null });
    const timeMs = forecast.fromMs + 1000 * timeS;
    return { station: roads.idOf(station), timeMs, bikes: taken, load, found, avoids: projection.avoidedBy(visit) };
  };

  const byArrival = [...vans.entries()].sort(([, a], [, b]) => (a.heading?.timeMs ?? 0) - (b.heading?.timeMs ?? 0));
  for (const [van, { heading, load, ...rest }] of byArrival) {
    assert(Number.isInteger(load) && load >= 0 && load <= capacity, `A van cannot hold ${load} bikes.`);
    const skipped = new Set(rest.skipped?.map((id) => roads.ids.indexOf(id)));
    const station = roads.indexOf(heading?.station ?? rest.station);
    const freeS = secondOf(heading?.timeMs ?? Math.max(opensMs, rest.freeMs));
    const turn = { van, stops: 0, station, freeS, load, capacity, closesS: secondOf(closesMs), skipped, first: null };
    const arrival = { station, timeS: freeS, found: projection.bikesAt(station, projection.stepAt(freeS)) };
    if (!heading) turns.push(turn);
    else if (heading.bikes === undefined && projection.tables[station]) turns.push({ ...turn, first: arrival });
    else {
      const taken = Math.max(0 - load, Math.min(capacity - load, heading.bikes ?? 0));
      yield { van, stop: settle(turn, { ...arrival, taken }) };
    }
  }

  for (let turn = turns.pop(); turn; turn = turns.pop()) {
    const [visit] = new RoundSearch(projection, roads, turn).best();
    yield { van: turn.van, stop: visit ? settle(turn, visit) : null };
  }
}
