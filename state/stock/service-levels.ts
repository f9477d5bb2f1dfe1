import { isDeepStrictEqual } from "node:util";
import { ascending, sum } from "../../common/collections.ts";
import { type Calendar, type Day, HOUR_MS, MINUTE_MS } from "../../domain/calendar.ts";
import type { ServiceLevels, ServiceMinutes, StationLevel } from "../../domain/service.ts";
import { compareIds, type Stations } from "../../domain/station.ts";
import { type StockState, stateOf } from "../../domain/stock.ts";
import type { StationService } from "../totals.ts";
import { longestOf } from "./day-service.ts";
import {
  addDay,
  copyOf,
  type Milliseconds,
  type Neighbours,
  nearestNeighbours,
  newStationTally,
  newTally,
  type ServiceTally,
  type StationTally,
} from "./service-tally.ts";
import type { StockHistory } from "./stock-history.ts";

/** A live feed's readings may arrive a day late, so the last days are added again for each answer. */
const UNSETTLED_DAYS = 3;
/** A rental rate that is measured over less time than this would be mostly chance. */
const LEAST_STOCKED_MS = HOUR_MS;

/** The sums of the earlier days, and what they were made from. */
interface Settled {
  readonly tally: ServiceTally;
  readonly neighbours: Neighbours;
  readonly days: { readonly day: Day; readonly alertsVersion: number }[];
}

/**
 * Computes the service report's figures. It keeps the sums of the earlier days, so an answer costs the same however
 * long the history is. After a restart, a late reading for such a day, or a change of neighbours, it rebuilds the sums
 * from each day's `DayService`, without loading any readings.
 */
export class ServiceLevelSums {
  #settled: Settled | null = null;

  constructor(
    private readonly history: StockHistory,
    private readonly calendar: Calendar,
  ) {}

  /** Yields after adding each earlier day. If a day changes after it was added, the next answer shows the change. */
  *levels(stations: Stations): Generator<void, ServiceLevels> {
    const { history, calendar } = this;
    const ids = history.lastDay.carries.flatMap(({ station, reading }) => (reading ? [station] : []));
    // A station whose nearest one is outside the area has no neighbour here, since any other would not be its nearest.
    const outside = [...stations.keys()].filter((id) => !history.hasRows(id));
    const nearest = nearestNeighbours([...ids, ...outside].sort(compareIds), stations);
    const neighbours = new Map([...nearest].filter(([id, { station }]) => [id, station].every(history.hasRows)));
    const settled = this.#takeSettled(neighbours);
    const daysLeft = () => history.days.filter(({ day }) => day > (settled.days.at(-1)?.day ?? -Infinity));
    for (;;) {
      history.bringUpToDate();
      const [next] = daysLeft().slice(0, -UNSETTLED_DAYS);
      if (!next) break;
      addDay(settled.tally, history.serviceDays.peek(next.day), neighbours, calendar);
      settled.days.push({ day: next.day, alertsVersion: next.alertsVersion });
      yield;
    }
    this.#settled = settled;

    const tally = copyOf(settled.tally);
    for (const { day } of daysLeft()) addDay(tally, history.serviceDays.peek(day), neighbours, calendar);
    const { lastDay } = history;
    const states = new Map(lastDay.carries.map(({ station, reading }) => [station, reading && stateOf(reading)]));
    return {
      period: tally.fromMs < tally.toMs ? [tally.fromMs, tally.toMs] : null,
      stations: history.service
        .upTo(lastDay)
        .map((own) => levelOf(own, states.get(own.station) ?? null, tally, neighbours)),
      hours: tally.slots.map(inMinutes),
      dates: ascending(tally.dates).map(([day, time]) => ({ day, ...inMinutes(time) })),
      longest: longestOf([...tally.longest, ...lastDay.open]),
    };
  }

  /** Takes the sums away until the caller puts them back, so that two readers cannot add the same day twice. */
  #takeSettled(neighbours: Neighbours): Settled {
    const settled = this.#settled;
    const { days } = this.history;
    this.#settled = null;
    const holds =
      settled?.days.every(
        ({ day, alertsVersion }, at) => days[at]?.day === day && days[at].alertsVersion === alertsVersion,
      ) && isDeepStrictEqual(settled.neighbours, neighbours);
    return settled && holds ? settled : { tally: newTally(), neighbours, days: [] };
  }
}

const inMinutes = ({ observed, closed, empty, no_returns, full }: Milliseconds): ServiceMinutes => ({
  observed: observed / MINUTE_MS,
  closed: closed / MINUTE_MS,
  empty: empty / MINUTE_MS,
  no_returns: no_returns / MINUTE_MS,
  full: full / MINUTE_MS,
});

function levelOf(
  service: StationService,
  state: StockState | null,
  tally: ServiceTally,
  neighbours: Neighbours,
): StationLevel {
  const { station, observedMs, outageMs, outages } = service;
  const { closed = 0, empty = 0, no_returns = 0, full = 0 } = outageMs;
  const own = tally.stations.get(station) ?? newStationTally();
  const nearest = neighbours.get(station);
  const both = inMinutes(own.bothMs);
  return {
    station,
    state,
    ...inMinutes({ observed: observedMs, closed, empty, no_returns, full }),
    outages: (outages.empty ?? 0) + (outages.full ?? 0),
    rentalsSeen: sum(own.rentals, Number),
    rentalsLost: rentalsLost(own),
    neighbour: nearest ? { ...nearest, observed: both.observed, empty: both.empty, full: both.full } : null,
  };
}

/**
 * Estimates the lost rentals. For each slot, it multiplies the time that the station was empty by the slot's rental
 * rate while the station had bikes. If a slot almost never had bikes, it uses the station's rate over all slots.
 */
function rentalsLost({ stockedMs, emptyMs, rentals }: StationTally): number | null {
  const allStockedMs = sum(stockedMs, Number);
  if (allStockedMs < LEAST_STOCKED_MS) return emptyMs.some((ms) => ms > 0) ? null : 0;
  const usualRate = sum(rentals, Number) / allStockedMs;
  return stockedMs.reduce(
    (lost, ms, slot) => lost + emptyMs[slot]! * (ms >= LEAST_STOCKED_MS ? rentals[slot]! / ms : usualRate),
    0,
  );
}
