import { randomLcg } from "d3-random";
import { HOUR_MS } from "../../domain/calendar.ts";
import { compareIds } from "../../domain/station.ts";
import type { Ride } from "./rules.ts";

/**
 * Gives each ride whose start is known only to the hour a random second within that hour, and keeps its duration. The
 * random numbers are drawn in order of start, so neither the order of the files nor later rides change a result.
 */
export function spreadStarts(rides: readonly Ride[], seed: number): Ride[] {
  const random = randomLcg(seed);
  const inOrder = rides.toSorted(
    (a, b) =>
      a.startMs - b.startMs ||
      a.endMs - b.endMs ||
      compareIds(a.origin, b.origin) ||
      compareIds(a.destination, b.destination),
  );
  return inOrder.map((ride) => {
    const laterMs = 1000 * Math.floor((random() * HOUR_MS) / 1000);
    return { ...ride, startMs: ride.startMs + laterMs, endMs: ride.endMs + laterMs };
  });
}
