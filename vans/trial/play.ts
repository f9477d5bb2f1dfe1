import assert from "node:assert";
import TinyQueue from "tinyqueue";
import { firstWhere } from "../../common/collections.ts";
import { MINUTE_MS } from "../../domain/calendar.ts";
import { PARKING_S, PER_BIKE_S, shiftAt } from "../plan/van.ts";
import type { Van } from "../policy/policy.ts";
import { RENTALS, RETURNS, type RiderFlow } from "../policy/station-rates.ts";
import { type LoggedStop, type Trial, type TrialPolicy, type TrialScore, WARM_UP_DAYS } from "./rules.ts";

/** How long a van with nothing to do waits before it asks again. */
const WAIT_MS = 10 * MINUTE_MS;

/** The kinds of event, in the order in which they happen within one second. */
const [RETURN, VAN, RENTAL] = [0, 1, 2];

interface Event {
  readonly timeMs: number;
  readonly kind: number;
  /** The index of the van, or of the station at which the rider is. */
  readonly subject: number;
  /** `destination` and `endMs` describe a rental's ride. Other events leave them at 0. */
  readonly destination: number;
  readonly endMs: number;
}

const inOrder = (a: Event, b: Event): number =>
  a.timeMs - b.timeMs || a.kind - b.kind || a.subject - b.subject || a.destination - b.destination || a.endMs - b.endMs;

/** Simulates the rides and the stations' stock, with a fleet that one dispatcher directs. */
export class Play {
  readonly score: TrialScore = { trips: 0, noBike: 0, noDock: 0, bikesMoved: 0, vanKm: 0 };
  /** Every stop, those before the split too. */
  readonly log: LoggedStop[] = [];
  readonly #present: { nowMs: number; stock: Map<string, number>; vans: Van[] };
  readonly #events = new TinyQueue<Event>([], inOrder);
  readonly #splitMs: number;
  #nextRide: number;

  constructor(
    private readonly trial: Trial,
    vans: number,
    private readonly dispatcher: TrialPolicy,
  ) {
    const { calendar, docks, fill, depot, split } = trial;
    const nowMs = calendar.startOf(split - WARM_UP_DAYS);
    this.#splitMs = calendar.startOf(split);
    this.#nextRide = firstWhere(trial.rides, ({ startMs }) => startMs >= nowMs);
    this.#present = {
      nowMs,
      stock: new Map(Array.from(docks, ([station, count]) => [station, Math.floor(fill * count + 0.5)])),
      vans: Array.from({ length: vans }, () => ({ station: depot, load: 0, freeMs: nowMs })),
    };
    for (let van = 0; van < vans; van++) this.#schedule(nowMs, VAN, van);
  }

  /** Continues the simulation up to this instant, which is not included. */
  until(endMs: number): this {
    const { rides, roads } = this.trial;
    for (;;) {
      const ride = rides[this.#nextRide];
      const nextMs = this.#events.peek()?.timeMs ?? Infinity;
      if (ride && ride.startMs <= nextMs) {
        this.#schedule(ride.startMs, RENTAL, roads.indexOf(ride.origin), roads.indexOf(ride.destination), ride.endMs);
        this.#nextRide++;
        continue;
      }
      const event = nextMs < endMs ? this.#events.pop() : undefined;
      if (!event) return this;
      this.#present.nowMs = event.timeMs;
      if (event.kind === RENTAL) this.#rent(event);
      else if (event.kind === RETURN) this.#dock(event.subject);
      else this.#turn(event.subject);
    }
  }

  #rent({ subject, destination, endMs }: Event): void {
    const station = this.trial.roads.idOf(subject);
    this.#count("trips", 1);
    if (this.#present.stock.get(station) === 0) {
      this.#count("noBike", 1);
      return;
    }
    this.#change(station, -1, RENTALS);
    this.#schedule(endMs, RETURN, destination);
  }

  #dock(destination: number): void {
    const { straight, docks } = this.trial;
    const hasRoom = (station: string) => this.#present.stock.get(station) !== docks.get(station);
    const found = straight.nearest(destination).find((index) => hasRoom(straight.idOf(index)));
    assert(found !== undefined, "Every bike came from a dock, so there is one for it.");
    if (found !== destination) this.#count("noDock", 1);
    this.#change(straight.idOf(found), 1, RETURNS);
  }

  #turn(index: number): void {
    const van = this.#present.vans[index];
    assert(van);
    if (van.heading) this.#stop(index, van, van.heading.station);
    else this.#setOff(index, van);
  }

  #setOff(index: number, van: Van): void {
    const { calendar, roads } = this.trial;
    const { nowMs, vans } = this.#present;
    const { opensMs, closesMs } = shiftAt(calendar, nowMs);
    const next = nowMs >= opensMs ? this.dispatcher.nextStop(index, this.#present) : null;
    if (next) {
      const timeMs =
        nowMs + (roads.seconds(roads.indexOf(van.station), roads.indexOf(next.station)) + PARKING_S) * 1000;
      if (timeMs <= closesMs) {
        vans[index] = { ...van, heading: { station: next.station, timeMs, bikes: next.bikes } };
        this.#schedule(timeMs, VAN, index);
        return;
      }
    }
    const freeMs = nowMs < opensMs ? opensMs : nowMs + WAIT_MS;
    vans[index] = { ...van, freeMs };
    this.#schedule(freeMs, VAN, index);
  }

  /** A stop that moves no bike is still logged, because the van has driven there. */
  #stop(index: number, van: Van, station: string): void {
    const { roads, capacity } = this.trial;
    const { nowMs, vans } = this.#present;
    const bikes = this.dispatcher.bikesToTake(index, station, this.#present);
    const load = van.load + bikes;
    assert(Number.isInteger(load) && load >= 0 && load <= capacity, `A van cannot hold ${load} bikes.`);
    this.#change(station, -bikes, null);
    this.#count("bikesMoved", Math.max(0, bikes));
    this.#count("vanKm", roads.km(roads.indexOf(van.station), roads.indexOf(station)));
    this.log.push({ timeMs: nowMs, van: index + 1, station, bikes });
    const freeMs = nowMs + Math.abs(bikes) * PER_BIKE_S * 1000;
    vans[index] = { station, load, freeMs };
    this.#schedule(freeMs, VAN, index);
  }

  #change(station: string, by: number, flow: RiderFlow | null): void {
    const { stock } = this.#present;
    const bikes = (stock.get(station) ?? Number.NaN) + by;
    assert(bikes >= 0 && bikes <= (this.trial.docks.get(station) ?? 0), "A station's stock must fit its docks.");
    this.dispatcher.beforeChange?.(station, flow, this.#present);
    stock.set(station, bikes);
  }

  #count(name: keyof TrialScore, amount: number): void {
    if (this.#present.nowMs >= this.#splitMs) this.score[name] += amount;
  }

  #schedule(timeMs: number, kind: number, subject: number, destination = 0, endMs = 0): void {
    this.#events.push({ timeMs, kind, subject, destination, endMs });
  }
}
