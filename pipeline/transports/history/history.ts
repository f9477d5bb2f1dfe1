/** The live history of a watcher that has no broker: a result folder, and the store that its files come from. */
import { existsSync } from "node:fs";
import { relative, resolve } from "node:path";
import { counted, printable } from "../../../common/safe-text.ts";
import type { AlertLevels } from "../../../domain/alert.ts";
import { BicistreamError } from "../../../domain/errors.ts";
import type { Catalogue, StationList } from "../../../domain/station.ts";
import { isFeed, isSameSystem, type System } from "../../../domain/system.ts";
import { catalogueFrom } from "../../../producers/catalogue/catalogue.ts";
import { unmarkedHistoryZone } from "../../../sinks/folder/manifest.ts";
import type { ResultFolder } from "../../../sinks/folder/result-folder.ts";
import { Fold } from "../../../state/fold.ts";
import { Journal } from "../../../state/journal.ts";
import { HistoryStore } from "../../../state/store/open.ts";
import { storePath } from "../../../state/store/store-folder.ts";
import type { Context } from "../../context.ts";
import type { Counting } from "../../options/counting.ts";
import { changedLevels, isSameList, levelsInWords, listInWords } from "../../options/levels.ts";
import { type StateOptions, stateFolderOf } from "../../options/shared.ts";
import { openFolder } from "../../outputs/outputs.ts";
import type { Destination } from "../embedded.ts";
import { inheritFiles } from "./inherit.ts";
import { fixOwnTables } from "./own-tables.ts";

/** The result files do not say which trips were counted, so a new store would overwrite them with lower counts. */
const NO_STORE = "has lost its store, without which live trips cannot go on; put a backup in its place";

/** The unit that holds the station list. */
const STATIONS = "station-list";

export class History {
  private constructor(
    private readonly context: Context,
    readonly folder: ResultFolder,
    private readonly store: HistoryStore,
  ) {}

  /** Locks the folder and its store until the work ends. No result is changed yet. */
  static async open(context: Context, options: StateOptions): Promise<History> {
    const folder = await openFolder(context, options.out);
    folder.checkFreeForHistory();
    // Any other live history is that of a sink.
    if (folder.historyMark ? folder.historyMark.pipeline : !unmarkedHistoryZone(folder.path)) folder.checkReplaceable();
    const path = stateFolderOf(options);
    const marked = folder.historyMark && resolve(folder.path, folder.historyMark.state);
    if (marked && marked !== resolve(path) && existsSync(storePath(marked)) && !existsSync(storePath(path))) {
      const message = `The history in ${folder.path} has its store in ${marked}; give that as --state, or move it to ${path}.`;
      throw new BicistreamError("STORE_MISMATCH", message);
    }
    const store = new HistoryStore(path);
    context.defer(() => store.close());
    return new History(context, folder, store);
  }

  /** The bike-share system that the history belongs to, or null if that is not known yet. */
  get system(): System | null {
    return this.store.system ?? this.folder.historyMark?.system ?? null;
  }

  /** The time zone of the days that the history already has, or null for a new history. */
  get timeZone(): string | null {
    return this.system?.timeZone ?? unmarkedHistoryZone(this.folder.path);
  }

  /** The alert levels that the history was last given. */
  get levels(): AlertLevels | undefined {
    return Fold.levelsIn(this.store.store);
  }

  /** The catalogue that the history was last given. */
  async savedCatalogue(): Promise<Catalogue | undefined> {
    const list = this.#savedList();
    return list && catalogueFrom(list);
  }

  /**
   * Continues the history for this system, and throws if it belongs to another system. A last checkpoint is made when
   * the work ends.
   */
  resume(system: System, counting: Counting, levels: AlertLevels): Destination {
    const { context, folder, store } = this;
    for (const known of [store.system, folder.historyMark?.system]) if (known) this.#refuseOther(known, system);
    const { timeZone } = this;
    if (!isFeed(system) && !store.system && timeZone !== null) {
      throw this.#mismatch(folder.historyMark ? NO_STORE : "is that of a GBFS feed, and these are trips");
    }
    if (timeZone && timeZone !== system.timeZone) {
      throw this.#mismatch(`cuts its days in ${timeZone}; leave out --time-zone`);
    }
    store.claimFor(system);
    const news = this.#choose(levels, counting.catalogue);
    const fold = new Fold({
      ...counting,
      settings: { ...counting.settings, system },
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
    return { fold, commit: (emissions) => journal.commit(emissions) };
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
    return new BicistreamError(
      "STORE_MISMATCH",
      `The history in ${this.folder.path} ${why}. To start another, use another --out.`,
    );
  }
}
