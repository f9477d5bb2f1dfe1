import assert from "node:assert";
import type { TallyDefinition } from "../analyses/analysis.ts";
import { FILTERED, FILTERED_WITH_CODE } from "../analyses/coverage.ts";
import { ANALYSES, EARLY_TALLIES, isCounted } from "../analyses/list.ts";
import { noDistrict, unknownStation } from "../analyses/no-district.ts";
import { ownTablesOf } from "../analyses/own/compile.ts";
import { implausibleOf } from "../analyses/subsets.ts";
import type { LocalTime } from "../domain/calendar.ts";
import { orNull } from "../domain/facts.ts";
import type { Pane } from "../domain/pane.ts";
import type { Settings } from "../domain/settings.ts";
import { DAY_FROM_HOUR, isPlausible, type Trip } from "../domain/trip.ts";
import type { Area } from "./block.ts";
import { TallyCounter } from "./tally-counter.ts";

/** Decides which tallies each trip is added to. */
export class TableCounter {
  readonly definitions: readonly TallyDefinition[];
  readonly #counters;
  readonly #unknownStation: ReturnType<typeof unknownStation>;

  constructor(settings: Settings, area: Area) {
    const own = ownTablesOf(settings);
    assert(own.length === (settings.ownTables?.length ?? 0), "a table that one processor skipped would lack trips");
    const analyses = [...ANALYSES.filter((analysis) => isCounted(analysis, settings)), ...own];
    const ofTables = analyses.flatMap(({ tallies }) => tallies);
    const definitions: TallyDefinition[] = [];
    const counterOf = (some: readonly TallyDefinition[]) => {
      definitions.push(...some);
      return new TallyCounter(some, area);
    };
    this.#counters = {
      counted: counterOf(ofTables),
      implausible: counterOf(ofTables.map(implausibleOf)),
      early: counterOf(EARLY_TALLIES),
      filtered: counterOf([FILTERED]),
      filteredWithCode: counterOf([FILTERED_WITH_CODE]),
      noDistrict: counterOf(noDistrict.tallies),
    };
    this.definitions = definitions;
    this.#unknownStation = unknownStation(settings);
  }

  addCounted(trip: Trip, start: LocalTime): void {
    const counters = this.#counters;
    counters.counted.add(trip, start);
    if (!isPlausible(trip.durationS)) counters.implausible.add(trip, start);
    if (start.hour < DAY_FROM_HOUR) counters.early.add(trip, start);
  }

  addFiltered(trip: Trip, start: LocalTime, hasCode: boolean): void {
    const counters = this.#counters;
    (hasCode ? counters.filteredWithCode : counters.filtered).add(trip, start);
    const station = this.#unknownStation(trip, start);
    if (station !== null) counters.noDistrict.add({ ...trip, origin: orNull(station) }, start);
  }

  /** Returns the tallies as panes, and starts again from zero. */
  close(): Pane[] {
    return Object.values(this.#counters).flatMap((counter) => counter.close());
  }
}
