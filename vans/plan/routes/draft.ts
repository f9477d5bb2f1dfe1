import type { Problem } from "./problem.ts";
import { type Opening, Route } from "./route.ts";

/** Routes that the search changes in place. `undo` restores them to their state at the last `keep`. */
export class DraftRoutes {
  /** Empty routes stay in the list, to be used again. */
  readonly routes: Route[] = [];
  readonly routeOf: (Route | null)[];
  readonly #before = new Map<Route, number[]>();
  /** The bikes to move at all stations, served or not. */
  readonly #bikes: number;
  #served = 0;
  #stops = 0;

  constructor(private readonly problem: Problem) {
    this.routeOf = new Array(problem.size).fill(null);
    this.#bikes = problem.demand.reduce((total, bikes) => total + Math.abs(bikes), 0);
  }

  get distance(): number {
    return this.routes.reduce((total, route) => total + route.distance, 0);
  }

  get overflow(): number {
    return this.routes.reduce((total, route) => total + route.overflow, 0);
  }

  /** A route can grow longer by losing a stop, where a detour is shorter than the direct road. */
  get fitsShift(): boolean {
    return this.routes.every((route) => route.used <= this.problem.shift);
  }

  get stops(): number {
    return this.#stops;
  }

  /** The unserved bikes. A station with no bikes to move counts a little, so that it is visited if there is room. */
  get unserved(): number {
    return this.#bikes - this.#served + (this.problem.size - 1 - this.#stops) / this.problem.size;
  }

  /** A route with no stops, if the fleet has a van for it. */
  spare(): Route | undefined {
    const empty = this.routes.find((route) => route.stops.length === 0);
    if (empty || this.routes.length >= this.problem.vans) return empty;
    this.routes.push(new Route(this.problem));
    return this.routes.at(-1);
  }

  /** Puts a station in its cheapest gap, unless that costs `most` or more. */
  insert(station: number, overflowCost: number, most: number, blind: number): void {
    const best: Opening = { cost: most, route: null, position: 0 };
    for (const route of this.routes) if (route.stops.length > 0) route.offer(station, overflowCost, blind, best);
    this.spare()?.offer(station, overflowCost, -1, best);
    const { route, position } = best;
    if (!route) return;
    this.#remember(route);
    route.stops.splice(position, 0, station);
    route.measure();
    this.#place(station, route);
  }

  /** Gives a route other stops. Stations that it loses are unserved, unless another route has taken them. */
  replace(route: Route, stops: number[]): void {
    this.#remember(route);
    this.#assign(route, stops);
  }

  keep(): void {
    this.#before.clear();
  }

  undo(): void {
    for (const [route, stops] of this.#before) this.#assign(route, stops);
    this.#before.clear();
  }

  #assign(route: Route, stops: number[]): void {
    for (const station of route.stops) if (this.routeOf[station] === route) this.#place(station, null);
    for (const station of stops) this.#place(station, route);
    route.stops = stops;
    route.measure();
  }

  #place(station: number, route: Route | null): void {
    const change = (route ? 1 : 0) - (this.routeOf[station] ? 1 : 0);
    this.#stops += change;
    this.#served += change * Math.abs(this.problem.demand[station]!);
    this.routeOf[station] = route;
  }

  #remember(route: Route): void {
    if (!this.#before.has(route)) this.#before.set(route, route.stops.slice());
  }
}
