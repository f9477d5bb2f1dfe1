import assert from "node:assert";
import type { Analysis, Coverage, TallyDefinition } from "../analyses/analysis.ts";
import { coverageOf } from "../analyses/coverage.ts";
import { TextIds } from "../analyses/text-ids.ts";
import { unrecordedStarts } from "../analyses/uncorrected.ts";
import { entry } from "../common/collections.ts";
import type { Alert, AlertKind, AlertLevels } from "../domain/alert.ts";
import type { Calendar, Day } from "../domain/calendar.ts";
import type { Emission, Pane } from "../domain/pane.ts";
import type { Ledger, Table } from "../domain/results.ts";
import type { Rejection } from "../domain/row.ts";
import type { ServiceLevels } from "../domain/service.ts";
import { appliedFilters, type Choices, type Settings, systemOf } from "../domain/settings.ts";
import { type Catalogue, type DistrictOutline, StationKeys, type Stations } from "../domain/station.ts";
import { isFeed, isOfTables } from "../domain/system.ts";
import type { Tally } from "../domain/tally.ts";
import type { ReplayNotes } from "../domain/warning.ts";
import { BookmarkList } from "./bookmarks.ts";
import { HEAD_FORMAT, type Head, readHead, writeHead } from "./head.ts";
import { convertedHead } from "./old-formats.ts";
import { Rejections } from "./rejections.ts";
import { StationNames } from "./station-names.ts";
import { ServiceLevelSums } from "./stock/service-levels.ts";
import type { ApproximateReading } from "./stock/station-readings.ts";
import { StockAnswers } from "./stock/stock-answers.ts";
import { StockHistory } from "./stock/stock-history.ts";
import type { Store } from "./store/store.ts";
import type { Storage } from "./store/unit-cache.ts";
import { isPoll, StreamClock } from "./stream-clock.ts";
import { Tallies } from "./tallies.ts";
import type { AlertChange, KeptRejection, PaneFold, RejectionSummary } from "./totals.ts";
import { TripHistory } from "./trips/trip-history.ts";
import { WindowHistory } from "./windows/window-history.ts";

export interface FoldOptions {
  readonly settings: Settings;
  readonly calendar: Calendar;
  readonly levels: AlertLevels;
  readonly catalogue: Catalogue;
  readonly partitions: number;
  /** The fold resumes from the store's contents. The caller opens and closes the store. */
  readonly store: Store;
  /** The memory for cached units. With 0, only the day in use stays in memory. The size never changes a result. */
  readonly cacheBytes?: number;
}

/** Enough for a month of Madrid's data, so that a run of that size never opens its store. */
const CACHE_BYTES = 100 * 2 ** 20;

/** The sum of all panes: counts are added and sets are united. Files, topics and the dashboard are computed from it. */
export class Fold implements PaneFold {
  /** Only a watcher changes them, before it counts, to those that its history began with. */
  settings: Settings;
  readonly calendar: Calendar;
  levels: AlertLevels;
  readonly clock: StreamClock;
  readonly trips: TripHistory;
  readonly windows: WindowHistory;
  readonly stock: StockAnswers;
  readonly bookmarks: BookmarkList;
  readonly stationKeys: StationKeys;
  readonly storage: Storage;
  version: number;
  simulated = false;

  #catalogue: Catalogue;
  readonly #names: StationNames;
  readonly #serviceSums: ServiceLevelSums;
  readonly #tallies: Tallies;
  readonly #rejections: Rejections;
  readonly #rows: Head["rows"];
  /** For each partition, the last input offset whose panes were folded. */
  readonly #finished: Map<number, number>;
  readonly #textIds: TextIds;
  readonly #tables = new Map<Analysis, Table>();
  #coverage: Coverage | null = null;
  #described: Stations | null = null;
  #isHalfFolded = false;

  constructor({ settings, calendar, levels, catalogue, partitions, store, cacheBytes = CACHE_BYTES }: FoldOptions) {
    const head = convertedHead(store, appliedFilters(settings));
    this.storage = { store, cacheBytes };
    this.settings = settings;
    this.calendar = calendar;
    this.levels = levels;
    // The alert levels may have changed since the last run. Alerts that change as a result need a version that is
    // higher than any version that readers have seen.
    this.version = head ? head.version + 1 : 0;
    this.clock = new StreamClock(calendar, partitions, head?.clock);
    this.bookmarks = new BookmarkList(head?.bookmarks);
    this.stationKeys = new StationKeys(head?.textIds);
    this.#textIds = new TextIds(settings);
    this.#catalogue = catalogue;
    this.#names = new StationNames(head?.names);
    this.#rows = head?.rows ?? { counted: 0, filtered: 0, duplicates: 0 };
    this.#finished = new Map(head?.finished);
    this.#tallies = new Tallies(store);
    this.#rejections = new Rejections(this.storage, head?.rejections);
    this.trips = new TripHistory(this, levels, head?.trips);
    this.windows = new WindowHistory(this, this.trips, settings.windows, head?.windows);
    this.stock = new StockAnswers(new StockHistory(this, levels, appliedFilters(settings), head?.stock));
    this.#serviceSums = new ServiceLevelSums(this.stock.history, calendar);
    if (this.clock.live) this.#dropFutureReadings();
  }

  /** The alert levels in a store's last checkpoint. With different levels, a fold must recompute every day's alerts. */
  static levelsIn(store: Store): AlertLevels | undefined {
    return readHead(store)?.stock.levels;
  }

  fold({ partition, offset, panes }: Emission): void {
    // Counts cannot be taken back, so an emission that comes again must change nothing.
    if (offset <= this.lastOffset(partition)) return;
    this.#isHalfFolded = true;
    this.#finished.set(partition, offset);
    const isNews = panes.some((pane) => pane.kind !== "tick" || this.clock.isMovedBy(partition, pane));
    if (isNews) this.version++;
    const tickMs = panes.findLast((pane) => pane.kind === "tick")?.streamMs ?? 0;
    for (const pane of this.#textIds.keyedBy(this.stationKeys, panes)) this.#merge(pane, partition, tickMs);
    if (isNews) this.trips.openEarlyAlerts(partition, panes);
    this.#isHalfFolded = false;
  }

  /**
   * Adds readings and outages that survive only in a watcher's result files. They come in no pane, so the journal does
   * not hold them, and the caller must make a checkpoint.
   */
  inherit(readings: readonly ApproximateReading[], outages: readonly Alert[], fromMs: number): void {
    if (readings.length + outages.length > 0) this.version++;
    this.stock.history.add(readings);
    for (const outage of outages) this.stock.history.inherit(outage, fromMs);
  }

  choose({ levels, catalogue }: Choices): void {
    if (levels === this.levels && catalogue === this.#catalogue) return;
    // Version 0 means that the totals are empty.
    if (this.version > 0) this.version++;
    this.levels = levels;
    this.#catalogue = catalogue;
    this.#described = null;
    this.trips.setLevels(levels);
    this.stock.history.setLevels(levels);
  }

  /** Drops the stock and the trips of the days before this one. The all-time tables do not change. */
  dropBefore(firstKept: Day): void {
    this.version++;
    this.stock.history.dropBefore(firstKept);
    this.trips.dropBefore(firstKept);
    this.windows.dropBefore(firstKept);
  }

  /** The last input offset whose panes were folded, or -1. */
  lastOffset(partition: number): number {
    return this.#finished.get(partition) ?? -1;
  }

  noteReplays(replays: readonly ReplayNotes[]): void {
    const stateOf = (notes: readonly ReplayNotes[]) =>
      notes.map(({ id, ended, warnings }) => `${id}/${ended}/${warnings?.length}`).join();
    if (stateOf(replays) !== stateOf(this.replays)) {
      this.version++;
      this.#outdateTables();
    }
    this.clock.replays = replays;
  }

  reject(rejection: Rejection): void {
    this.#rejections.add(rejection, ++this.version);
  }

  checkpoint(): void {
    const { store } = this.storage;
    if (!store.isDurable) return;
    assert(!this.#isHalfFolded, "a checkpoint would keep half of an emission");
    this.#tallies.flush(() => this.coverage);
    writeHead(store, {
      format: HEAD_FORMAT,
      version: this.version,
      rows: this.#rows,
      finished: [...this.#finished],
      clock: this.clock.save(),
      names: [...this.#names.byId.values()],
      trips: this.trips.save(),
      windows: this.windows.save(),
      stock: this.stock.history.save(),
      rejections: this.#rejections.save(),
      bookmarks: this.bookmarks.save(),
      textIds: this.stationKeys.textIds,
    });
    store.checkpoint();
  }

  get replays(): readonly ReplayNotes[] {
    return this.clock.replays;
  }

  get ledger(): Ledger {
    const { counted, filtered, duplicates, open = 0 } = this.#rows;
    const rejected = this.rejections.byKind.trip;
    const read = counted + filtered + duplicates + rejected;
    return { read, counted, filtered, duplicates, rejected, ...(open > 0 && { open }) };
  }

  get stations(): Stations {
    const system = systemOf(this.settings);
    const source = isFeed(system) ? "feed" : isOfTables(system) ? "tables" : "files";
    this.#described ??= this.#catalogue.describe(this.#names.stations, source);
    return this.#described;
  }

  get outlines(): readonly DistrictOutline[] {
    return this.#catalogue.outlines ?? [];
  }

  get coverage(): Coverage {
    this.#coverage ??= coverageOf(this, this.calendar, appliedFilters(this.settings), unrecordedStarts(this));
    return this.#coverage;
  }

  get rejections(): RejectionSummary {
    return this.#rejections.summary;
  }

  get openAlerts(): Alert[] {
    const ofTrips = this.clock.unpassedDays.flatMap((day) => this.trips.alertsOn(day));
    return [...ofTrips.filter(({ state }) => state === "open"), ...this.stock.openAlerts];
  }

  table(analysis: Analysis): Table {
    return entry(this.#tables, analysis, () => analysis.answer(this));
  }

  tally(definition: TallyDefinition): Tally {
    return this.#tallies.get(definition);
  }

  usersOnDay(day: Day): number {
    return this.trips.usersOnDay(day);
  }

  usersInMonth(year: number, month: number): number {
    return this.trips.usersInMonth(year, month);
  }

  serviceLevels(): Generator<void, ServiceLevels> {
    return this.#serviceSums.levels(this.stations);
  }

  rejectionsSince(version: number): Iterable<KeptRejection[]> {
    return this.#rejections.since(version);
  }

  *alertChangesSince(version: number): Generator<AlertChange[]> {
    yield* this.trips.changesSince(version);
    yield* this.stock.changesSince(version);
  }

  findAlert(station: string, kind: AlertKind, startMs: number): Alert | null {
    return (kind === "deficit" || kind === "surplus" ? this.trips : this.stock).findAlert(station, kind, startMs);
  }

  workAhead(forecastsAtMs?: number): boolean {
    return this.stock.history.workAhead(forecastsAtMs);
  }

  #merge(pane: Exclude<Pane, { kind: "ids" }>, partition: number, tickMs: number): void {
    switch (pane.kind) {
      case "flows":
        this.trips.addFlows(pane, partition);
        break;
      case "users":
        this.trips.addUsers(pane);
        this.#outdateTables();
        break;
      case "steps":
        this.windows.add(pane);
        break;
      case "tally":
        this.#tallies.add(pane.name, pane.columns);
        this.#outdateTables();
        break;
      case "ledger":
        this.#rows.counted += pane.counted;
        this.#rows.filtered += pane.filtered;
        this.#rows.duplicates += pane.duplicates;
        this.#rows.open = (this.#rows.open ?? 0) + pane.open;
        break;
      case "stock":
        for (const entries of [pane.readings, pane.absences ?? []]) this.stock.history.add(entries);
        break;
      case "stations":
        this.#names.add(pane, tickMs);
        this.#described = null;
        break;
      case "rejection":
        this.#rejections.add(pane, this.version);
        break;
      case "tick":
        for (const day of this.clock.advance(partition, pane)) this.trips.touch(day);
        this.stock.history.noteTick();
        if (isPoll(pane)) this.#dropFutureReadings();
        break;
    }
  }

  /** A reading of an imported history that is dated in the future would make every other station seem silent. */
  #dropFutureReadings(): void {
    const { latestReadingMs } = this.clock;
    if (!this.stock.history.hasReadingAfter(latestReadingMs)) return;
    this.version++;
    this.stock.history.dropAfter(latestReadingMs);
  }

  #outdateTables(): void {
    this.#coverage = null;
    if (this.#tables.size > 0) this.#tables.clear();
  }
}
