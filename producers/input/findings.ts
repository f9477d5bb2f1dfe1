import { Calendar } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { isTextKey } from "../../domain/station.ts";
import { BICIMAD, type System, withOptions } from "../../domain/system.ts";
import { why } from "../../messages/warnings/index.ts";
import { type Content, Damaged, NotData, UnreadData, upToCut, verify } from "./containers/content.ts";
import type { Spool } from "./containers/disk.ts";
import type { Skips } from "./containers/skip.ts";
import { NOT_A_TRIP } from "./layouts/emt.ts";
import { type Columns, NAME_COLUMNS } from "./layouts/layout.ts";
import type { FeedFile } from "./polls/poll-reader.ts";
import { recognise } from "./recognise.ts";
import { type InputFile, type OpenedFile, openSource, type Readable, type SourceOptions } from "./source.ts";
import type { Clues } from "./systems.ts";

interface FindingsOptions extends Clues, SourceOptions {
  readonly calendar: Calendar;
  readonly layouts: readonly Columns[];
  readonly nowMs: number;
  readonly spool: Spool;
  readonly skips: Skips;
}

/** Reading a larger archive an extra time, only to check it, would be noticed. */
const MOST_VERIFIED_BYTES = 128 * 1024;

const FEED_IDS = "has the station ids of a GBFS feed, which are not those of EMT's files: give it a run of its own";

/** Finds out what each file of the input holds, and then turns the files into sources. */
export class Findings {
  readonly #opened: { readonly content: Content; readonly file: Readable; readonly source: OpenedFile }[] = [];
  readonly #feedFiles: FeedFile[] = [];
  #companions = 0;
  #hasNotedDocks = false;

  constructor(private readonly options: FindingsOptions) {}

  /**
   * How many files were recognised. GBFS files with no stations count too, because a shell expands `polls/*` to include
   * `gbfs.json`, and that must not be an error.
   */
  get count(): number {
    return this.#opened.length + this.#feedFiles.length + this.#companions;
  }

  async add(packed: Content): Promise<void> {
    const content = upToCut(packed);
    try {
      // A corrupt archive that is found now can be left out. Once its rows have been counted, the run can only fail.
      if (!content.named && content.weightBytes <= MOST_VERIFIED_BYTES) await verify(content);
      await this.#open(content).catch(async (error: unknown) => {
        if (!(error instanceof NotData)) throw error;
        // Damage can make data look like something else.
        await verify(packed);
        this.#refuse(content, error, await adviceFor(content, error));
      });
    } catch (error) {
      if (!(error instanceof Damaged)) throw error;
      this.options.skips.damaged(content, error);
    }
  }

  /** Call this after every file has been added. The system is null for BiciMAD's files, unless the user renames it. */
  async settle(): Promise<{ sources: InputFile[]; system: System | null }> {
    const { skips } = this.options;
    const tables = this.#opened.filter(({ source }) => source.ids === "feed");
    const stock = [...tables, ...this.#feedFiles.filter(({ name }) => name === "station_status")];
    const isEmt = this.#opened.some(({ source }) => source.ids === "emt");
    if (isEmt || stock.length === 0) {
      // Station 1 of a feed would be counted together with station 1 of the trips.
      for (const { content } of stock) this.#refuse(content, new NotData(FEED_IDS, "INPUT_UNREADABLE"));
      for (const { content, name } of this.#feedFiles) {
        if (name !== "station_status") skips.harmless(content.name, "describes a GBFS feed of which no poll is read");
      }
      return this.#settleFiles();
    }
    return this.#settleFeed();
  }

  async #settleFiles(): Promise<{ sources: InputFile[]; system: System | null }> {
    const clues = this.options;
    const opened = this.#opened.filter(({ source }) => source.ids !== "feed");
    const hasTables = opened.some(({ source }) => source.ids === "unknown");
    const system = hasTables ? await (await import("./systems.ts")).systemOfTables(opened, clues) : null;
    if (system) {
      const calendar = new Calendar(system.timeZone);
      return {
        sources: opened.map(({ source }) => source.inZoneOf(calendar)),
        system: { ...system, timeZone: calendar.timeZone },
      };
    }
    // Other people's consumers of BiciMAD's topics know only the schemas with whole numbers.
    const withText = opened.find(({ source }) => [...(source.survey?.stations.keys() ?? [])].some(isTextKey));
    if (withText) {
      const message = `${withText.source.name} has station ids that are text, and BiciMAD's are whole numbers. Give it a run of its own.`;
      throw new BicistreamError("INPUT_UNREADABLE", message);
    }
    const renamed = { ...withOptions(BICIMAD, clues), timeZone: clues.calendar.timeZone };
    return {
      sources: opened.map(({ source }) => source.inZoneOf(clues.calendar)),
      system: (clues.system ?? clues.credit) ? renamed : null,
    };
  }

  async #settleFeed(): Promise<{ sources: InputFile[]; system: System }> {
    const { sourceOf, systemOf } = await import("./polls/saved-feed.ts");
    const stated = await systemOf(this.#feedFiles);
    const tables = this.#opened.map(({ source }) => source);
    const clues = this.options;
    const calendar = new Calendar(
      clues.timeZone ?? stated.timeZone ?? (await (await import("./systems.ts")).zoneOfFeed(tables, clues)),
    );
    const polls = this.#feedFiles.length > 0 ? [sourceOf(this.#feedFiles, calendar, clues.nowMs)] : [];
    // Tables were opened before the zone was known, and their times may have no offset.
    const sources = [...polls, ...tables.map((table) => table.inZoneOf(calendar))];
    const { timeZone } = calendar;
    return { sources, system: { ...withOptions({ ...stated, timeZone }, clues), timeZone } };
  }

  async #open(content: Content): Promise<void> {
    const { calendar, layouts, spool, skips, note } = this.options;
    const file = await recognise(content, layouts, spool);
    if (file.kind === "gbfs") {
      const { feedFileOf } = await import("./polls/poll-reader.ts");
      const feedFile = feedFileOf(content, file.records, file.first, calendar, this.options.nowMs);
      if (feedFile) this.#feedFiles.push(feedFile);
      else {
        this.#companions++;
        skips.harmless(content.name, "is a GBFS file with no stations in it");
      }
      return;
    }
    const source = await openSource(content, file, calendar, this.options);
    this.#opened.push({ content, file, source });
    if (
      file.kind === "table" &&
      source.holds === "stock" &&
      !file.found.includes("free_docks") &&
      !this.#hasNotedDocks
    ) {
      note(`${content.name} has no known column of free docks, so no station is ever full. --columns can name one.`);
      this.#hasNotedDocks = true;
    }
  }

  #refuse({ name, named }: Content, error: NotData, advice = ""): void {
    const { skips } = this.options;
    const cause = advice ? why("other", error.message + advice) : error.why;
    if (named) throw new BicistreamError(error.code, `${name} ${error.message}${advice}.`);
    if (error instanceof UnreadData) skips.unreadData(name, cause);
    else skips.notData(name, cause);
  }
}

async function adviceFor(content: Content, { message, columns }: NotData): Promise<string> {
  if (!message.endsWith(NAME_COLUMNS) && !message.endsWith(`${NOT_A_TRIP})`)) return "";
  const { adviceOn, columnsOf } = await import("./unknown-columns.ts");
  return adviceOn(columns ?? (await columnsOf(content)));
}
