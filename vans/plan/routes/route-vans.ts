import { setImmediate as nextTurn } from "node:timers/promises";
import { randomLcg } from "d3-random";
import { Problem, type RouteOptions } from "./problem.ts";
import { Search } from "./search.ts";

/** The search lets other work run this often. */
const TURN_MS = 20;
const STEPS_BETWEEN_CLOCKS = 16;
/**
 * A cooling is one run of simulated annealing, from hot to cold. It needs about this many steps for each pair of
 * stations. A longer search does better with several coolings than with one slow one.
 */
const COOLING_STEPS = 20;

export interface Routes {
  /** Each van's stations in order, without the depot. */
  readonly routes: number[][];
  /** The total length of all routes, from the depot and back to it. */
  readonly distance: number;
  /** The stations that did not fit `vans` and `shift`, ascending. */
  readonly unserved: number[];
}

/**
 * Finds short routes that visit each station once and serve its whole demand. When `vans` or `shift` leaves no room for
 * all stations, the routes serve as many bikes as the search can fit.
 */
export async function routeVans(options: RouteOptions): Promise<Routes> {
  const startMs = performance.now();
  const problem = new Problem(options);
  const { iterations = Infinity, seed = 1, signal } = options;
  const limitMs = 1000 * (options.seconds ?? (iterations === Infinity ? 1 : Infinity));
  signal?.throwIfAborted();
  if (problem.size === 1) return { routes: [], distance: 0, unserved: [] };

  const search = new Search(problem, randomLcg(seed));
  const cooling = { fromStep: 0, fromShare: 0, steps: COOLING_STEPS * problem.size ** 2 };
  for (let step = 0, turnMs = startMs, timeShare = 0; step < iterations; step++) {
    if (step % STEPS_BETWEEN_CLOCKS === 0) {
      const nowMs = performance.now();
      if (nowMs - startMs >= limitMs) break;
      timeShare = (nowMs - startMs) / limitMs;
      if (nowMs - turnMs >= TURN_MS) {
        await nextTurn();
        signal?.throwIfAborted();
        turnMs = nowMs;
      }
    }
    // A cooling ends after its steps or with the whole search, whichever comes first.
    const share = Math.max(timeShare, step / iterations);
    const progress = Math.max(
      (step - cooling.fromStep) / cooling.steps,
      (share - cooling.fromShare) / (1 - cooling.fromShare),
    );
    search.step(progress);
    if (progress >= 1) Object.assign(cooling, { fromStep: step, fromShare: share });
  }

  const { routes, distance } = search.best;
  const served = new Set(routes.flat());
  return { routes, distance, unserved: [...problem.demand.keys()].filter((at) => at > 0 && !served.has(at)) };
}
