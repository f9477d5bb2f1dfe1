import type { Problem } from "./problem.ts";

/** The best place found so far for one station. */
export interface Opening {
  cost: number;
  route: Route | null;
  position: number;
}

/**
 * One van's stops. During the search, a route may need more bikes or more room than the van has. `overflow` counts the
 * bikes that the van could then not pick up or leave. A route with no overflow is called sound. Forbidding overflow
 * would trap the search, because removing a station from a sound route often makes it unsound.
 *
 * For each gap between two stops we store the loads that add no overflow: the range that the stops before it can end
 * with, and the range that the stops after it can start with. So the cost of one more stop is found in constant time.
 */
export class Route {
  stops: number[] = [];
  distance = 0;
  /** How much of the shift the route uses. */
  used = 0;
  overflow = 0;
  /** Six numbers a gap: the least load, the most load and the overflow of the part before, then of the part after. */
  #gaps = new Int32Array(6 * 16);

  constructor(private readonly problem: Problem) {
    this.measure();
  }

  /** To be called after each change of `stops`. */
  measure(): void {
    const { stops } = this;
    const { capacity, demand, service, from, size } = this.problem;
    if (this.#gaps.length < 6 * (stops.length + 1)) this.#gaps = new Int32Array(12 * (stops.length + 1));
    let distance = 0;
    let serving = 0;
    let last = 0;
    for (const station of stops) {
      distance += from[last * size + station]!;
      serving += service[station]!;
      last = station;
    }
    this.distance = distance + from[last * size]!;
    this.used = this.distance + serving;

    const gaps = this.#gaps;
    // Read backwards, a pick-up is a drop-off, so one loop serves both directions.
    for (let way = 1; way >= -1; way -= 2) {
      let least = 0;
      let most = capacity;
      let overflow = 0;
      let at = way > 0 ? 0 : 6 * stops.length + 3;
      let next = way > 0 ? 0 : stops.length - 1;
      for (let left = stops.length; ; left--, at += 6 * way, next += way) {
        gaps[at] = least;
        gaps[at + 1] = most;
        gaps[at + 2] = overflow;
        if (left === 0) break;
        const bikes = way * demand[stops[next]!]!;
        least += bikes;
        most += bikes;
        overflow += above(least - capacity) + above(-most);
        least = capacity - above(capacity - above(least));
        most = capacity - above(capacity - above(most));
      }
      this.overflow = overflow;
    }
  }

  /** Updates `best` if a gap here is cheaper. The gap at position `blind` is skipped, which varies the search. */
  offer(station: number, overflowCost: number, blind: number, best: Opening): void {
    const { stops } = this;
    const { demand, service, from, into, size, shift } = this.problem;
    const gaps = this.#gaps;
    const bikes = demand[station]!;
    const spare = shift - this.used - service[station]!;
    const mended = overflowCost * this.overflow;
    const row = station * size;
    for (let position = 0, last = 0, next = 0; position <= stops.length; position++, last = next) {
      next = position < stops.length ? stops[position]! : 0;
      const detour = into[row + last]! + from[row + next]! - from[last * size + next]!;
      if (detour - mended >= best.cost || detour > spare || position === blind) continue;
      const at = 6 * position;
      const least = gaps[at]! + bikes;
      const most = gaps[at + 1]! + bikes;
      const clash = above(least - gaps[at + 4]!) + above(gaps[at + 3]! - most);
      const cost = detour + overflowCost * (gaps[at + 2]! + gaps[at + 5]! + clash) - mended;
      if (cost >= best.cost) continue;
      best.cost = cost;
      best.route = this;
      best.position = position;
    }
  }
}

/** The number if it is positive, or else 0. It avoids a branch, which the CPU would mispredict half of the time. */
const above = (whole: number): number => whole & ~(whole >> 31);
