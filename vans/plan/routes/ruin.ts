/** The ways in which one step of the search takes routes apart, all around one station. */
import type { DraftRoutes } from "./draft.ts";
import type { Problem } from "./problem.ts";
import type { Route } from "./route.ts";

/** Uniform in [0, 1). */
export type UniformRandom = () => number;
export const below = (random: UniformRandom, limit: number): number => Math.floor(random() * limit);

const LONGEST_STRING = 10;
const MOST_STRINGS = 3;
/** The chance of taking another string from a route that has already lost one. Many cities need only one long route. */
const SAME_ROUTE_CHANCE = 0.3;
/** How many of a station's neighbours count as near it. */
const NEAR = 10;

/** Removes a few strings of consecutive stops. Returns their stations, and nearby ones that were unserved. */
export function removeStrings(problem: Problem, draft: DraftRoutes, centre: number, random: UniformRandom): number[] {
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
export function reconnect(problem: Problem, draft: DraftRoutes, centre: number, random: UniformRandom): void {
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
