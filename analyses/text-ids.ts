/**
 * An emission that has text ids lists them first, in an `ids` pane. Its keys are those of a dictionary that was given
 * this list. So the same events cause the same bytes in any process, and each emission can be read on its own.
 */

import { type Pane, STEP_FIELDS } from "../domain/pane.ts";
import type { Settings } from "../domain/settings.ts";
import { isTextKey, StationKeys, TRIP_KEYS } from "../domain/station.ts";
import type { Dimension } from "./analysis.ts";
import { ANALYSES } from "./list.ts";
import { noDistrict } from "./no-district.ts";
import { ownTablesOf } from "./own/compile.ts";
import { earlyOf, implausibleOf } from "./subsets.ts";

export class TextIds {
  /** The key of each tally, by name. */
  readonly #dimensions: ReadonlyMap<string, readonly Dimension[]>;

  constructor(settings: Settings) {
    const tallies = [...ANALYSES, noDistrict, ...ownTablesOf(settings)].flatMap(({ tallies }) => tallies);
    const all = tallies.flatMap((tally) => [tally, implausibleOf(tally), earlyOf(tally)]);
    this.#dimensions = new Map(all.map(({ name, key }) => [name, key]));
  }

  /** Makes a processor's panes into an emission's. */
  listed(panes: Pane[]): Pane[] {
    if (!TRIP_KEYS.hasTextIds) return panes;
    const keys = new Set<number>();
    for (const pane of panes) {
      for (const column of this.#stationsIn(pane)) for (const key of column) if (isTextKey(key)) keys.add(key);
    }
    if (keys.size === 0) return panes;
    const ids = Array.from(keys, (key) => String(TRIP_KEYS.idOf(key))).sort();
    const own = new StationKeys(ids);
    return [{ kind: "ids", ids }, ...panes.map((pane) => this.#rekeyed(pane, TRIP_KEYS, own))];
  }

  /** Gives an emission's panes the keys of a fold's dictionary, and adds the new ids to that. */
  *keyedBy(keys: StationKeys, panes: readonly Pane[]): Generator<Exclude<Pane, { kind: "ids" }>> {
    let own = keys;
    for (const pane of panes) {
      if (pane.kind === "ids") {
        own = new StationKeys(pane.ids);
        for (const id of pane.ids) keys.keyOf(id);
      } else yield this.#rekeyed(pane, own, keys);
    }
  }

  #stationsIn(pane: Pane): Iterable<number>[] {
    if (pane.kind === "flows") return [pane.flows.map(({ station }) => station)];
    if (pane.kind === "users") return pane.station === null ? [] : [[pane.station]];
    if (pane.kind === "steps") return [pane.rows.filter((_, at) => at % STEP_FIELDS === 1)];
    return pane.kind === "tally" ? pane.columns.key.filter((_, i) => this.#isStation(pane.name, i)) : [];
  }

  #rekeyed<Kind extends Pane>(pane: Kind, from: StationKeys, to: StationKeys): Kind {
    if (!from.hasCollisions && !to.hasCollisions) return pane;
    const rekey = (key: number) => to.keyOf(from.idOf(key));
    if (pane.kind === "flows") {
      const flows = pane.flows.map((flow) => ({ ...flow, station: rekey(flow.station) }));
      return { ...pane, flows: flows.sort((a, b) => a.station - b.station) };
    }
    if (pane.kind === "users") return { ...pane, station: pane.station && rekey(pane.station) };
    if (pane.kind === "steps")
      return { ...pane, rows: pane.rows.map((field, at) => (at % STEP_FIELDS === 1 ? rekey(field) : field)) };
    if (pane.kind !== "tally") return pane;
    const key = pane.columns.key.map((column, i) => (this.#isStation(pane.name, i) ? column.map(rekey) : column));
    return { ...pane, columns: { ...pane.columns, key } };
  }

  #isStation(tally: string, column: number): boolean {
    return this.#dimensions.get(tally)?.[column]?.isStation ?? false;
  }
}
