import { ANALYSES } from "../analyses/list.ts";
import { noDistrict } from "../analyses/no-district.ts";
import type { Pane } from "../domain/pane.ts";
import { hasTextIds, isTextKey, stationIdOf } from "../domain/station-id.ts";

const DIMENSIONS = new Map(
  [...ANALYSES, noDistrict].flatMap(({ tallies }) => tallies.map(({ name, key }) => [name, key])),
);

/**
 * Puts the text ids of these panes before them. It goes by the panes alone, and not by what was told earlier, so a
 * processor that takes over in the middle sends the same bytes, and no emission needs another to be understood.
 */
export function withTextIds(panes: Pane[]): Pane[] {
  if (!hasTextIds()) return panes;
  const keys = new Set<number>();
  for (const pane of panes) {
    for (const column of stationsIn(pane)) for (const key of column) if (isTextKey(key)) keys.add(key);
  }
  return keys.size === 0
    ? panes
    : [{ kind: "ids", ids: Array.from(keys, (key) => String(stationIdOf(key))).sort() }, ...panes];
}

function stationsIn(pane: Pane): Iterable<number>[] {
  if (pane.kind === "hour" || pane.kind === "day") return [pane.flows.map(({ station }) => station)];
  if (pane.kind === "users") return pane.station === null ? [] : [[pane.station]];
  return pane.kind === "tally" ? pane.columns.key.filter((_, i) => DIMENSIONS.get(pane.name)?.[i]?.isStation) : [];
}
