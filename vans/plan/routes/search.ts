import { DraftRoutes } from "./draft.ts";
import type { Problem } from "./problem.ts";
import { below, reconnect, removeStrings, type UniformRandom } from "./ruin.ts";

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
