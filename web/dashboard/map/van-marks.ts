import { entry } from "../../../common/maps.ts";
import type { Place } from "../../../domain/station.ts";
import type { Arrow, Badge } from "../../shared/map/drawing.ts";
import { say } from "../../shared/words.ts";
import type { Scene } from "../state/scene.ts";

const WEIGHT = 0.7;

/**
 * Draws each van at its last stop, with a line through its next stops. The line is solid up to the stop that its driver
 * was given. The suggested single moves would contradict the vans' plans, so they are drawn only without vans.
 */
export function vanMarks({ fleet, view, stations }: Scene): { arrows: Arrow[]; badges: Badge[] } {
  const arrows: Arrow[] = [];
  const badges: Badge[] = [];
  for (const { origin, destination } of fleet ? [] : view.moves) {
    const [from, to] = [stations.get(origin)?.place, stations.get(destination)?.place];
    if (from && to) arrows.push({ kind: "move", from, to, weight: WEIGHT });
  }

  const parked = new Map<string, { place: Place; numbers: number[] }>();
  for (const { number, at, heading, planned } of fleet?.vans ?? []) {
    if (at) entry(parked, at.station, () => ({ place: at.place, numbers: [] })).numbers.push(number);
    let from = at?.place;
    for (const [index, stop] of (heading ? [heading, ...planned] : planned).entries()) {
      if (from) arrows.push({ kind: stop === heading ? "move" : "move planned", from, to: stop.place, weight: WEIGHT });
      badges.push({ place: stop.place, text: `${number}${"abcd"[index] ?? ""}`, look: "van-stop" });
      from = stop.place;
    }
  }
  // Vans start together at the depot, where one badge would hide the others.
  for (const { place, numbers } of parked.values()) {
    const text = numbers.length > 3 ? say("live.vans", { vans: numbers.length }) : numbers.join(", ");
    badges.push({ place, text, look: "van-badge" });
  }
  return { arrows, badges };
}
