import assert from "node:assert";
import type { Condition, Dimension, TallyDefinition } from "../analyses/analysis.ts";
import { FILTERED, FILTERED_WITH_CODE, WITH_CODE } from "../analyses/coverage.ts";
import { ageRange, band, date, direction, duration, hour, station, userType, zone } from "../analyses/dimensions.ts";
import { ANALYSES, EARLY_TALLIES, isCounted } from "../analyses/list.ts";
import { noDistrict, unknownStation } from "../analyses/no-district.ts";
import { ownTablesOf } from "../analyses/own/compile.ts";
import { implausibleOf } from "../analyses/subsets.ts";
import { entry } from "../common/collections.ts";
import type { Day, LocalTime } from "../domain/calendar.ts";
import { orNull } from "../domain/facts.ts";
import type { Pane } from "../domain/pane.ts";
import type { Settings } from "../domain/settings.ts";
import { Tally } from "../domain/tally.ts";
import { DAY_FROM_HOUR, isPlausible, type Trip } from "../domain/trip.ts";
import { type Area, Block, PART_TRIPS, type Part, type Side } from "./block.ts";
import { BLOCK_TRIPS, Condenser, type Sums } from "./condense.ts";

/** This many early trips may wait for a late one of their date. */
const MOST_WAITING = 10_000;

/** Decides which tallies each trip is added to. */
export class TableCounter {
  readonly #counters;
  readonly #unknownStation: ReturnType<typeof unknownStation>;
  /** The dates that this counter knows to be days. Their early trips need no tally of their own. */
  readonly #days = new Set<Day>();
  #lastDay: Day | null = null;
  readonly #datesWithCode = new Set<Day>();
  #lastDateWithCode: Day | null = null;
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
      withCode: counterOf([WITH_CODE]),
      filtered: counterOf([FILTERED]),
      filteredWithCode: counterOf([FILTERED_WITH_CODE]),
      noDistrict: counterOf(noDistrict.tallies),
    };
    this.#unknownStation = unknownStation(settings);
  }

  addCounted(trip: Trip, start: LocalTime, hasCode: boolean): void {
    const counters = this.#counters;
    counters.counted.add(trip, start);
    if (!isPlausible(trip.durationS)) counters.implausible.add(trip, start);
    if (hasCode && start.day !== this.#lastDateWithCode) this.#noteCode(trip, start);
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

  #noteCode(trip: Trip, start: LocalTime): void {
    this.#lastDateWithCode = start.day;
    if (this.#datesWithCode.has(start.day)) return;
    this.#datesWithCode.add(start.day);
    this.#counters.withCode.add(trip, start);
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

/**
 * Most tallies can be made from a few base groupings. A block's trips are summed by a base's key once, and each tally
 * that follows from it then visits a few hundred rows instead of every trip.
 */
interface Base {
  readonly key: readonly Dimension[];
  /** Dimensions that cannot differ between two trips with the same key, at the same end. */
  readonly implies: readonly Dimension[];
}

const BASES: readonly Base[] = [
  { key: [date, hour, ageRange], implies: [band] },
  { key: [date, station], implies: [zone, direction] },
  { key: [station, ageRange, userType], implies: [zone, direction] },
];

const isPerEnd = (key: readonly Dimension[]): boolean => key.some((dimension) => dimension.perEnd);

/** Tallies that are made from the same base key. With null, they are made from the trips themselves. */
interface Family {
  readonly base: readonly Dimension[] | null;
  readonly definitions: readonly TallyDefinition[];
}

function familiesOf(definitions: readonly TallyDefinition[]): Family[] {
  const baseOf = (definition: TallyDefinition) => BASES.find((base) => followsFrom(definition, base))?.key ?? null;
  return [...new Set(definitions.map(baseOf))].map((base) => ({
    base,
    definitions: definitions.filter((definition) => baseOf(definition) === base),
  }));
}

function followsFrom({ where, key }: TallyDefinition, base: Base): boolean {
  // A user's label makes a copy of a dimension, so dimensions are compared by their functions.
  const isFixed = ({ of, ofDate }: Dimension) =>
    (ofDate && base.key.includes(date)) || [...base.key, ...base.implies].some((fixed) => fixed.of === of);
  return where === undefined && isPerEnd(key) === isPerEnd(base.key) && key.every(isFixed);
}

const ONE_EACH = new Float64Array(BLOCK_TRIPS).fill(1);
const [forBases, forTallies] = [new Condenser(), new Condenser()];

const newPart = (): Part => ({ trips: new Array(PART_TRIPS), starts: new Array(PART_TRIPS), length: 0 });

/**
 * Adds trips to tallies, one block at a time and column by column. So a condition or dimension that
 * several analyses share is computed once, and each tally is visited once per block instead of once per trip.
 */
class TallyCounter {
  readonly #families: readonly Family[];
  readonly #tallies = new Map<TallyDefinition, Tally>();
  readonly #whole: Block;
  readonly #ends: readonly Block[];
  #part = newPart();

  /** With an `area`, only the ends at its stations count as ends. */
  constructor(definitions: readonly TallyDefinition[], area: Area) {
    this.#families = familiesOf(definitions);
    const dimensions = [
      duration,
      ...this.#families.flatMap(({ base }) => base ?? []),
      ...definitions.flatMap(({ key }) => key),
    ];
    const blockFor = (side: Side) =>
      new Block(
        side,
        area,
        dimensions.filter(({ perEnd = false }) => perEnd === (side !== null)),
        definitions.filter(({ key }) => isPerEnd(key) === (side !== null)).map(({ where }) => where),
      );
    this.#whole = blockFor(null);
    this.#ends = [blockFor("origin"), blockFor("destination")];
  }

  add(trip: Trip, start: LocalTime): void {
    const part = this.#part;
    part.trips[part.length] = trip;
    part.starts[part.length] = start;
    if (++part.length < PART_TRIPS) return;
    this.#addToBlocks();
    if (this.#whole.length === BLOCK_TRIPS) this.#countBlocks();
  }

  /** Returns the tallies as panes, and starts again from zero. */
  close(): Pane[] {
    if (this.#part.length > 0) this.#addToBlocks();
    if (this.#whole.length > 0) this.#countBlocks();
    const tallies = [...this.#tallies].filter(([, tally]) => tally.size > 0);
    this.#tallies.clear();
    return tallies.map(([{ name }, tally]) => ({ kind: "tally", name, columns: tally.columns }));
  }

  #addToBlocks(): void {
    for (const block of [this.#whole, ...this.#ends]) block.add(this.#part);
    this.#part = newPart();
  }

  #countBlocks(): void {
    const whole = this.#whole;
    const durationS = new Float64Array(whole.column(duration).values.subarray(0, whole.length));
    for (const block of [whole, ...this.#ends]) {
      const columnsOf = (key: readonly Dimension[]) => key.map((one) => (one.perEnd ? block : whole).column(one));
      const tripsWhere = (where?: Condition): Sums => ({ rows: block.rowsWhere(where), trips: ONE_EACH, durationS });
      const isOfBlock = (key: readonly Dimension[]) => isPerEnd(key) === (block !== whole);
      for (const { base, definitions } of this.#families) {
        if (base && !isOfBlock(base)) continue;
        const summed = base && forBases.condense(columnsOf(base), tripsWhere());
        for (const definition of definitions.filter(({ key }) => isOfBlock(key))) {
          const key = columnsOf(definition.key);
          const { rows, ...sums } = forTallies.condense(key, summed ?? tripsWhere(definition.where));
          const tally = entry(this.#tallies, definition, () => new Tally(key.length));
          tally.add({ key: key.map(({ values }) => values), ...sums }, rows);
        }
      }
    }
    for (const block of [whole, ...this.#ends]) block.clear();
  }
}
