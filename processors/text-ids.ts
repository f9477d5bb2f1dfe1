import type { Dimension, TallyDefinition } from "../analyses/analysis.ts";
import type { Pane } from "../domain/pane.ts";
import { hasTextIds, isTextKey, stationIdOf } from "../domain/station-id.ts";

/** The key of each tally, by name. */
type Dimensions = ReadonlyMap<string, readonly Dimension[]>;

export function textIdsFor(tallies: readonly TallyDefinition[]): (panes: Pane[]) => Pane[] {
  const dimensions = new Map(tallies.map(({ name, key }) => [name, key]));
  return (panes) => withTextIds(panes, dimensions);
}

/**
 * Puts an `ids` pane first, with every text id that these panes use. Ids are repeated even if an earlier emission had
 * them. So a processor that takes over midway sends the same bytes, and each emission can be read on its own.
 */
function withTextIds(panes: Pane[], dimensions: Dimensions): Pane[] {
  if (!hasTextIds()) return panes;
  const keys = new Set<number>();
  for (const pane of panes) {
    for (const column of stationsIn(pane, dimensions)) for (const key of column) if (isTextKey(key)) keys.add(key);
  }
  return keys.size === 0
    ? panes
    : [{ kind: "ids", ids: Array.from(keys, (key) => String(stationIdOf(key))).sort() }, ...panes];
}

function stationsIn(pane: Pane, dimensions: Dimensions): Iterable<number>[] {
  if (pane.kind === "flows") return [pane.flows.map(({ station }) => station)];
  if (pane.kind === "users") return pane.station === null ? [] : [[pane.station]];
  return pane.kind === "tally" ? pane.columns.key.filter((_, i) => dimensions.get(pane.name)?.[i]?.isStation) : [];
}
