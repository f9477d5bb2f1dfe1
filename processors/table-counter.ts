import assert from "node:assert";
import type { TallyDefinition } from "../analyses/analysis.ts";
import { FILTERED, FILTERED_WITH_CODE } from "../analyses/coverage.ts";
import { ANALYSES, EARLY_TALLIES, isCounted } from "../analyses/list.ts";
import { noDistrict, unknownStation } from "../analyses/no-district.ts";
import { ownTablesOf } from "../analyses/own/compile.ts";
import { implausibleOf } from "../analyses/subsets.ts";
import type { Day, LocalTime } from "../domain/calendar.ts";
import { orNull } from "../domain/facts.ts";
import type { Pane } from "../domain/pane.ts";
import type { Settings } from "../domain/settings.ts";
import { DAY_FROM_HOUR, isPlausible, type Trip } from "../domain/trip.ts";
import type { Area } from "./block.ts";
import { TallyCounter } from "./tally-counter.ts";

/** This many early trips may wait for a late one of their date. */
const MOST_WAITING = 10_000;

/** Decides which tallies each trip is added to. */
export class TableCounter {
  readonly #counters;
  readonly #unknownStation: ReturnType<typeof unknownStation>;
  /** The dates that this counter knows to be days. Their early trips need no tally of their own. */
  readonly #days = new Set<Day>();
  #lastDay: Day | null = null;
  #early: { readonly trip: Trip; readonly start: LocalTime }[] = [];

  constructor(settings: Settings, area: Area) {
    const own = ownTablesOf(settings);
    assert(own.length === (settings.ownTables?.length ?? 0), "a table that one processor skipped would lack trips");
    const analyses = [...ANALYSES.filter((analysis) => isCounted(analysis, settings)), ...own];
    const ofTables = analyses.flatMap(({ tallies }) => tallies);
    const timed = analyses.filter(({ isTimed }) => isTimed);
    const counterOf = (tallies: readonly TallyDefinition[]) => new TallyCounter(tallies, area);
    this.#counters = {
      counted: counterOf(ofTables),
      implausible: counterOf(timed.flatMap(({ tallies }) => tallies).map(implausibleOf)),
      early: counterOf(EARLY_TALLIES),
      filtered: counterOf([FILTERED]),
      filteredWithCode: counterOf([FILTERED_WITH_CODE]),
      noDistrict: counterOf(noDistrict.tallies),
    };
    this.#unknownStation = unknownStation(settings);
  }

  addCounted(trip: Trip, start: LocalTime): void {
    const counters = this.#counters;
    counters.counted.add(trip, start);
    if (!isPlausible(trip.durationS)) counters.implausible.add(trip, start);
    if (start.hour < DAY_FROM_HOUR) {
      if (!this.#days.has(start.day) && this.#early.push({ trip, start }) === MOST_WAITING) this.#countEarly();
    } else if (start.day !== this.#lastDay) this.#noteDay(start.day);
  }

  addFiltered(trip: Trip, start: LocalTime, hasCode: boolean): void {
    const counters = this.#counters;
    (hasCode ? counters.filteredWithCode : counters.filtered).add(trip, start);
    const station = this.#unknownStation(trip, start);
    if (station !== null) counters.noDistrict.add({ ...trip, origin: orNull(station) }, start);
  }

  /** Returns the tallies as panes, and starts again from zero. */
  close(): Pane[] {
    this.#countEarly();
    return Object.values(this.#counters).flatMap((counter) => counter.close());
  }

  #noteDay(day: Day): void {
    this.#lastDay = day;
    if (this.#days.has(day)) return;
    this.#days.add(day);
    this.#early = this.#early.filter(({ start }) => start.day !== day);
  }

  #countEarly(): void {
    for (const { trip, start } of this.#early) this.#counters.early.add(trip, start);
    this.#early = [];
  }
}
