import { randomLcg, randomLogNormal, randomPoisson } from "d3-random";
import type { LocalTime } from "../../domain/calendar.ts";
import { below, buildCity, Docks, distanceKm, type Random, type Site } from "./city.ts";
import { type Flow, flowsOf, type Rider, Riders, usualTrips, weatherFactor } from "./demand.ts";

export interface Ride {
  readonly rider: Rider;
  readonly origin: Site;
  readonly originDock: number;
  readonly destination: Site;
  readonly destinationDock: number;
  /** The seconds from the start of its hour. */
  readonly startS: number;
  readonly durationS: number;
}

const HOUR_S = 3600;
const VAN_HOUR = 4;
/** Streets are longer than straight lines. */
const DETOUR = 1.3;
/** How often a rider who finds no bike, or no free dock, tries another station. */
const TRIES_ELSEWHERE = 0.78;

/** The simulated city, an hour at a time. Everything in it follows from the seed. */
export class World {
  readonly docks: readonly Docks[];
  readonly #scale: number;
  readonly #random: Random;
  readonly #riders: Riders;
  readonly #flowAt: (time: LocalTime) => Flow;
  readonly #dawdling: () => number;
  #weather = 1;
  #underWay: Docks[] = [];

  constructor(seed: number, scale: number) {
    this.#scale = scale;
    this.#random = randomLcg(seed);
    const city = buildCity(this.#random);
    this.docks = city.map((site) => new Docks(site));
    this.#riders = new Riders(this.#random);
    this.#flowAt = flowsOf(this.#random, city);
    this.#dawdling = randomLogNormal.source(this.#random)(0, 0.3);
  }

  /** The rides that start in this hour. Afterwards `docks` holds the stock at its end. */
  passHour(time: LocalTime): Ride[] {
    if (time.hour === 0) {
      this.#riders.startDay();
      this.#weather = weatherFactor(this.#random);
    }
    for (const docks of this.#underWay) docks.add(1);
    this.#underWay = [];
    const count = randomPoisson.source(this.#random)(usualTrips(time) * this.#weather * this.#scale)();
    const flow = this.#flowAt(time);
    const rides = Array.from({ length: count }, () => this.#ride(this.#riders.next(time), flow));
    for (const docks of this.docks) {
      if (time.hour === VAN_HOUR) docks.visitByVan(this.#random);
      docks.passHour(this.#random);
    }
    return rides;
  }

  #ride(rider: Rider, flow: Flow): Ride {
    const from = this.#choose(flow.origin, "bikes");
    const round = this.#random() < rider.roundTripChance;
    const to = round ? from : this.#choose(() => flow.destination(from.site), "free");
    const durationS = Math.round(this.#usualDurationS(rider, from.site, to.site) * this.#dawdling());
    const startS = HOUR_S - 1 - below(this.#random, HOUR_S);
    from.add(-1);
    if (startS + durationS >= HOUR_S) this.#underWay.push(to);
    else to.add(1);
    return {
      rider,
      origin: from.site,
      originDock: 1 + below(this.#random, from.site.capacity),
      destination: to.site,
      destinationDock: 1 + below(this.#random, to.site.capacity),
      startS,
      durationS,
    };
  }

  #choose(draw: () => Site, need: "bikes" | "free"): Docks {
    for (;;) {
      const docks = this.docks[draw().id - 1]!;
      if (!docks.closed && (docks[need] > 0 || this.#random() > TRIES_ELSEWHERE)) return docks;
    }
  }

  #usualDurationS({ speedKmh }: Rider, origin: Site, destination: Site): number {
    // A round trip is either a faulty bike that is returned at once, or a leisure ride.
    if (origin === destination) return this.#random() < 0.5 ? 40 : 1900;
    const slope = 1 + 0.12 * (destination.height - origin.height);
    return 70 + (HOUR_S * DETOUR * distanceKm(origin, destination) * slope) / speedKmh;
  }
}
