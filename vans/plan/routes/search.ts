import { DraftRoutes } from "./draft.ts";
import type { Problem } from "./problem.ts";
import type { Route } from "./route.ts";

/** The temperatures at the start and the end of a cooling, as shares of the mean distance between two stops. */
const TEMPERATURES = [0.5, 0.01] as const;
const RECONNECT_CHANCE = 0.3;
/** The share of steps that should end with no overflow. The cost of overflow is adjusted to keep that share. */
const SOUND_SHARE = 0.4;
const REVIEW_STEPS = 100;

export interface BestRoutes {
  readonly routes: number[][];
  readonly distance: number;
  readonly unserved: number;
}

/**
 * Ruin and recreate under simulated annealing, following Christiaens and Vanden Berghe's string removals (2020). A step
 * removes some stops and puts each back where it costs least. A worse result is sometimes kept, with a chance that
 * falls as the search cools.
 */
export class Search {
  /** The best draft with no overflow so far: the one that serves most bikes, and among those the shortest. */
  best: BestRoutes = { routes: [], distance: 0, unserved: Infinity };
  readonly #draft: DraftRoutes;
  readonly #meanRoad: number;
  /** What serving a bike is worth in distance: more than any detour. */
  readonly #prize: number;
  #overflowCost: number;
  #steps = 0;
  #soundSteps = 0;

  constructor(
    private readonly problem: Problem,
    private readonly random: UniformRandom,
  ) {
    this.#draft = new DraftRoutes(problem);
    this.#prize = 2 * problem.from.reduce((longest, road) => Math.max(longest, road), 0) || 1;
    // At this cost no overflow is ever worth it, so the first draft is a valid result.
    this.#overflowCost = 2 * this.#prize * (problem.capacity + 1);
    this.#recreate([...problem.nearest(0)].filter((station) => station !== 0));
    this.#draft.keep();
    this.#noteIfBest();
    this.#meanRoad = this.#draft.distance / (this.#draft.stops + 1) || 1;
    this.#overflowCost = this.best.unserved > 0 ? 2 * this.#prize : this.#meanRoad;
  }

  /** `progress` runs from 0 to 1 over a cooling. */
  step(progress: number): void {
    const { problem, random } = this;
    const draft = this.#draft;
    const [hot, cold] = TEMPERATURES;
    // While bikes stay unserved, the search must be hot enough at first to give some up for others.
    const first = this.best.unserved >= 1 ? this.#prize : hot * this.#meanRoad;
    const temperature = first * ((cold * this.#meanRoad) / first) ** progress;
    const limit = this.#cost() - temperature * Math.log(1 - random());

    const centre = 1 + below(random, problem.size - 1);
    if (random() < RECONNECT_CHANCE) reconnect(problem, draft, centre, random);
    this.#recreate(removeStrings(problem, draft, centre, random));
    const allowed = draft.fitsShift;
    if (allowed) this.#noteIfBest();
    if (allowed && this.#cost() <= limit) draft.keep();
    else draft.undo();
    this.#review();
  }

  #cost(): number {
    const draft = this.#draft;
    return draft.distance + this.#overflowCost * draft.overflow + this.#prize * draft.unserved;
  }

  #recreate(stations: number[]): void {
    const { problem, random } = this;
    const { demand, limited, capacity } = problem;
    for (let index = stations.length - 1; index > 0; index--) {
      const other = below(random, index + 1);
      [stations[index], stations[other]] = [stations[other]!, stations[index]!];
    }
    const order = random();
    if (order < 0.3) stations.sort((a, b) => Math.abs(demand[b]!) - Math.abs(demand[a]!));
    else if (order < 0.45) stations.sort((a, b) => problem.distance(0, b) - problem.distance(0, a));
    for (const station of stations) {
      const bikes = Math.abs(demand[station]!);
      const most = limited ? this.#prize * (bikes + 1) : Infinity;
      if (bikes <= capacity) this.#draft.insert(station, this.#overflowCost, most, below(random, 100));
    }
  }

  #noteIfBest(): void {
    const { overflow, unserved, distance, routes } = this.#draft;
    if (overflow > 0 || (unserved - this.best.unserved || distance - this.best.distance) >= 0) return;
    this.best = {
      routes: routes.flatMap(({ stops }) => (stops.length > 0 ? [stops.slice()] : [])),
      distance,
      unserved,
    };
  }

  /** Keeps the search near the border between sound and unsound drafts, where the good ones lie. */
  #review(): void {
    if (this.#draft.overflow === 0) this.#soundSteps++;
    if (++this.#steps % REVIEW_STEPS !== 0) return;
    const cost = this.#overflowCost * (this.#soundSteps < SOUND_SHARE * REVIEW_STEPS ? 1.05 : 0.95);
    this.#overflowCost = Math.max(this.#meanRoad / 1000, Math.min(cost, 1000 * this.#prize));
    this.#soundSteps = 0;
  }
}

/** The ways in which one step of the search takes routes apart, all around one station. */

/** Uniform in [0, 1). */
export type UniformRandom = () => number;
const below = (random: UniformRandom, limit: number): number => Math.floor(random() * limit);

const LONGEST_STRING = 10;
const MOST_STRINGS = 3;
/** The chance of taking another string from a route that has already lost one. Many cities need only one long route. */
const SAME_ROUTE_CHANCE = 0.3;
/** How many of a station's neighbours count as near it. */
const NEAR = 10;

/** Removes a few strings of consecutive stops. Returns their stations, and nearby ones that were unserved. */
function removeStrings(problem: Problem, draft: DraftRoutes, centre: number, random: UniformRandom): number[] {
  const loose: number[] = [];
  let strings = 1 + below(random, MOST_STRINGS);
  let unserved = 1 + below(random, 2 * NEAR);
  const ruined: Route[] = [];
  const nearest = problem.nearest(centre);
  for (let rank = 0; rank < nearest.length && (strings > 0 || (unserved > 0 && problem.limited)); rank++) {
    const station = nearest[rank]!;
    const route = draft.routeOf[station];
    if (!route) {
      if (unserved > 0 && !loose.includes(station) && unserved--) loose.push(station);
    } else if (strings > 0 && (!ruined.includes(route) || random() < SAME_ROUTE_CHANCE)) {
      const length = 1 + below(random, Math.min(LONGEST_STRING, route.stops.length));
      const first = route.stops.indexOf(station) - below(random, length);
      const stops = route.stops.slice();
      loose.push(...stops.splice(Math.max(0, Math.min(first, stops.length - length)), length));
      draft.replace(route, stops);
      ruined.push(route);
      strings--;
    }
  }
  return loose;
}

/**
 * Makes a neighbour the next stop after `centre`, by moving whole parts of routes. This keeps together stops whose
 * loads suit each other. Putting them back one by one would seldom do that.
 */
function reconnect(problem: Problem, draft: DraftRoutes, centre: number, random: UniformRandom): void {
  const nearest = problem.nearest(centre);
  const own = draft.routeOf[centre];
  const neighbour = nearest[below(random, Math.min(NEAR, nearest.length))]!;
  const other = neighbour === centre ? draft.spare() : draft.routeOf[neighbour];
  if (!own || !other) return;
  const cut = own.stops.indexOf(centre) + 1;
  const start = Math.max(0, other.stops.indexOf(neighbour));
  const [head, tail] = [own.stops.slice(0, cut), own.stops.slice(cut)];
  if (other !== own) {
    const theirs = other.stops;
    draft.replace(other, [...theirs.slice(0, start), ...tail]);
    draft.replace(own, [...head, ...theirs.slice(start)]);
  } else if (start < cut) {
    const moved = head.splice(start, 1 + below(random, cut - 1 - start));
    draft.replace(own, [...head, ...moved, ...tail]);
  } else if (random() < 0.5) {
    const moved = tail.splice(start - cut, 1 + below(random, own.stops.length - start));
    draft.replace(own, [...head, ...moved, ...tail]);
  } else {
    const reversed = tail.splice(0, start - cut + 1).reverse();
    draft.replace(own, [...head, ...reversed, ...tail]);
  }
}
