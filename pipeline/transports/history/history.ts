/** The live history of a watcher that has no broker: a result folder, and the store that its files come from. */

import { existsSync } from "node:fs";
import { relative, resolve } from "node:path";
import { differencesOf, inWords } from "../../../analyses/own/differences.ts";
import { counted, printable } from "../../../common/safe-text.ts";
import type { AlertLevels } from "../../../domain/alert.ts";
import { BicistreamError } from "../../../domain/errors.ts";
import { areSameFilters, type Filters, filterChange, NO_FILTERS } from "../../../domain/filters.ts";
import type { Emission } from "../../../domain/pane.ts";
import { gaveOrigins, type Settings, systemOf, type TableFingerprint } from "../../../domain/settings.ts";
import type { Catalogue, StationList } from "../../../domain/station.ts";
import { isFeed, isSameSystem, type System } from "../../../domain/system.ts";
import { isSameZone } from "../../../domain/zone.ts";
import type { Batch } from "../../../producers/batches.ts";
import { catalogueFrom } from "../../../producers/catalogue/catalogue.ts";
import { Position, SIMULATED } from "../../../producers/follow/step.ts";
import { unmarkedHistoryZone } from "../../../sinks/folder/manifest.ts";
import type { ResultFolder } from "../../../sinks/folder/result-folder.ts";
import { Fold } from "../../../state/fold.ts";
import { Journal } from "../../../state/journal.ts";
import { HistoryStore } from "../../../state/store/open.ts";
import { storePath } from "../../../state/store/store-folder.ts";
import type { Context } from "../../context.ts";
import { originRefusal } from "../../options/counting.ts";
import { changedLevels, isSameList, levelsInWords, listInWords, stateFolderOf } from "../../options/shared.ts";
import type { Held, LiveStart, OpenLive } from "../../run.ts";
import { inheritFiles } from "./inherit.ts";
import { HistoryWindows } from "./windows.ts";

/** The result files do not say which trips were counted, so a new store would overwrite them with lower counts. */
const NO_STORE = "has lost its store, without which live trips cannot go on; put a backup in its place";

/** The unit that holds the station list. */
const STATIONS = "station-list";

/** A fold, and the way to commit a processor's emissions to it. */
export interface Folding {
  readonly fold: Fold;
  /** `batch` is what caused the emissions. */
  commit(emissions: readonly Emission[], batch?: Batch): void;
}

export class History {
  private readonly store: HistoryStore;

  /** Locks the store until the work ends. No result is changed yet. */
  constructor(
    private readonly context: Context,
    private readonly folder: ResultFolder,
    state: string | undefined,
  ) {
    folder.checkFreeForHistory();
    // Any other live history is that of a sink.
    if (folder.historyMark ? folder.historyMark.pipeline : !unmarkedHistoryZone(folder.path)) folder.checkReplaceable();
    const path = stateFolderOf({ out: folder.path, state });
    const marked = folder.historyMark && resolve(folder.path, folder.historyMark.state);
    if (marked && marked !== resolve(path) && existsSync(storePath(marked)) && !existsSync(storePath(path))) {
      const message = `The history in ${folder.path} has its store in ${marked}; give that as --state, or move it to ${path}.`;
      throw new BicistreamError("STORE_MISMATCH", message);
    }
    this.store = new HistoryStore(path);
    context.defer(() => this.store.close());
  }

  async held(): Promise<Held> {
    const list = this.#savedList();
    return { system: this.#system, timeZone: this.#timeZone, catalogue: list && (await catalogueFrom(list)) };
  }

  get #system(): System | null {
    return this.store.system ?? this.folder.historyMark?.system ?? null;
  }

  /** The time zone of the days that the history already has, or null for a new history. */
  get #timeZone(): string | null {
    return this.#system?.timeZone ?? unmarkedHistoryZone(this.folder.path);
  }

  /** The alert levels that the history was last given. */
  get levels(): AlertLevels | undefined {
    return Fold.levelsIn(this.store.store);
  }

  /**
   * Continues the history for this system, and throws if it belongs to another system. A last checkpoint is made when
   * the work ends.
   */
  resume(source: OpenLive, levels: AlertLevels): { folding: Folding; start: LiveStart; saveBookmarks(): void } {
    const { context, folder, store } = this;
    const system = systemOf(source.settings);
    for (const known of [store.system, folder.historyMark?.system]) if (known) this.#refuseOther(known, system);
    const timeZone = this.#timeZone;
    if (!isFeed(system) && !store.system && timeZone !== null) {
      throw this.#mismatch(folder.historyMark ? NO_STORE : "is that of a GBFS feed, and these are trips");
    }
    if (timeZone && !isSameZone(timeZone, system.timeZone)) {
      throw this.#mismatch(`cuts its days in ${timeZone}; leave out --time-zone`);
    }
    store.claimFor(system);
    const news = this.#choose(levels, source.catalogue);
    const fold = new Fold({
      ...source,
      settings: { ...source.settings, windows: [] },
      levels,
      partitions: 1,
      store: store.store,
    });
    const journal = new Journal(fold, store.store);
    fixOwnTables(fold, folder.path);
    const inherited =
      isFeed(system) && (folder.historyMark || unmarkedHistoryZone(folder.path)) ? inheritFiles(fold, folder) : 0;
    if (inherited > 0) {
      journal.checkpoint();
      context.log.warn(
        `The store lacked ${counted(inherited, "day")} that the files in ${folder.path} have, and has taken them over. Their readings are known to the hour only.`,
      );
    }
    if (news) context.log.warn(`The history in ${folder.path} now uses ${news}.`);
    folder.markHistory({ system, state: relative(folder.path, store.path) });
    context.defer(() => journal.checkpoint());

    const prefix = source.kind === "trips" ? "source/" : "";
    const position = new Position(
      fold.bookmarks.startingWith(prefix).map(([name, value]) => [name.slice(prefix.length), value]),
      store.store,
    );
    const isNew = fold.ledger.read === 0 && !fold.ledger.open;
    fold.settings = this.#continued(fold, isNew ? undefined : position.get<Partial<Filters>>("filters"));
    if (source.kind === "trips") position.set("filters", fold.settings.filters);
    const windows = new HistoryWindows(fold);
    if (windows.choose(source.settings.windows ?? [], context.log)) journal.checkpoint();
    fold.simulated = position.get(SIMULATED) ?? false;

    const commit = (emissions: readonly Emission[], batch?: Batch) => {
      if (batch) windows.note(batch);
      for (const [name, value] of position.takeChanges()) fold.bookmarks.put(prefix + name, value);
      fold.simulated = position.get(SIMULATED) ?? false;
      journal.commit(emissions);
    };
    const stations = fold.stock.stations.flatMap(({ station, absent }) => (absent === "retired" ? [] : [station]));
    return {
      folding: { fold, commit },
      start: { position, isNew, keptFromMs: fold.trips.keptFromMs, windows: fold.windows.names, stations },
      // The position is left out, because it could be ahead of what has been folded.
      saveBookmarks: () => journal.commit([]),
    };
  }

  /** The settings with which the history goes on. One that was counted by origin, as format 2 allowed, stays so. */
  #continued({ settings, stock }: Fold, saved: Partial<Filters> | undefined): Settings {
    const { filters, district } = settings;
    const stored = isFeed(systemOf(settings))
      ? { ...filters, area: stock.history.area }
      : saved && { ...NO_FILTERS, ...saved };
    if (stored && district && gaveOrigins(filters, stored))
      return { ...settings, filters: stored, district: { ...district, origins: filters.origins } };
    if (filters.origins && !stored?.origins) throw originRefusal("watch");
    if (!stored || areSameFilters(stored, filters)) return settings;
    const message = `The history in ${this.folder.path} was counted with other filters (${filterChange(stored, filters)[0]}); give the same ones, or use another --out.`;
    throw new BicistreamError("STORE_MISMATCH", message);
  }

  /** Saves the station list with the next checkpoint. Returns the changes in words, or "" for a new history. */
  #choose(levels: AlertLevels, { list }: Catalogue): string {
    const [levelsBefore, listBefore] = [this.levels, this.#savedList()];
    const isNewList = list !== undefined && !isSameList(list, listBefore);
    if (isNewList) this.store.store.write(STATIONS, { data: list, blocks: [] }, { compress: true });
    if (!levelsBefore) return "";
    return [
      levelsInWords(changedLevels(levelsBefore, levels), levelsBefore),
      isNewList && listInWords(list, listBefore),
    ]
      .filter(Boolean)
      .join(", and ");
  }

  #savedList(): StationList | undefined {
    return this.store.store.read(STATIONS)?.data as StationList | undefined;
  }

  #refuseOther(known: System, system: System): void {
    if (isFeed(known) !== isFeed(system)) {
      const [kept, given] = isFeed(known) ? ["a GBFS feed", "these are trips"] : ["live trips", "this is a GBFS feed"];
      throw this.#mismatch(`is that of ${kept}, and ${given}`);
    }
    if (!isSameSystem(known, system)) {
      throw this.#mismatch(
        printable(`is that of ${known.name} (${known.id}), and this is ${system.name} (${system.id})`),
      );
    }
  }

  #mismatch(why: string): BicistreamError {
    const message = `The history in ${this.folder.path} ${why}. To start another, use another --out.`;
    return new BicistreamError("STORE_MISMATCH", message);
  }
}

const BOOKMARK = "own-tables";

/**
 * Records the user's own tables in a live history, and refuses other tables once a trip has been counted. The store
 * keeps counts and not trips, so a table that was added or changed later, or left out for a while, would stay
 * incomplete for ever.
 */
function fixOwnTables({ bookmarks, ledger, settings }: Fold, out: string): void {
  const stored = (bookmarks.startingWith(BOOKMARK)[0]?.[1] ?? []) as TableFingerprint[];
  const given = settings.ownTables ?? [];
  const differences = differencesOf(stored, given);
  if (differences.length === 0) return;
  if (ledger.counted > 0) {
    const message = `The history in ${out} was counted with other tables: ${inWords(differences)}. Give the --analysis that it was begun with${stored.length === 0 ? ", which is none" : ""}. Or count the trips again: watch the files that hold them with another --out, since the store keeps only counts.`;
    throw new BicistreamError("STORE_MISMATCH", message);
  }
  bookmarks.put(
    BOOKMARK,
    given.map(({ name, where, keys, tallyNames, version }) => ({ name, where, keys, tallyNames, version })),
  );
}
