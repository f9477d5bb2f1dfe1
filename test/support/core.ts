/** The core with no files and no broker. */

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { asapScheduler, lastValueFrom, toArray } from "rxjs";
import { ANALYSIS_NAMES } from "../../analyses/list.ts";
import { slices } from "../../common/collections.ts";
import { DEFAULT_LEVELS } from "../../domain/alert.ts";
import { Calendar } from "../../domain/calendar.ts";
import { NO_FILTERS } from "../../domain/filters.ts";
import { BatchReader } from "../../kafka/batch-reader.ts";
import { Processor } from "../../processors/processor.ts";
import { Intake } from "../../producers/replay/intake.ts";
import { replay } from "../../producers/replay/replay.ts";
import { inOrder } from "../../producers/replay/timeline.ts";
import { rejectedFile, summaryFile, tableFiles } from "../../sinks/files/table-files.ts";
import { alertFiles, dayFiles } from "../../sinks/files/window-files.ts";
import { Fold } from "../../state/fold.ts";
import { TemporaryStore } from "../../state/store/temporary-store.ts";
import type { Totals } from "../../state/totals.ts";

export const calendar = new Calendar();
export const settingsWith = (filters = {}) => ({
  timeZone: calendar.timeZone,
  filters: { ...NO_FILTERS, ...filters },
  analyses: ANALYSIS_NAMES,
});
const catalogue = { describe: (named) => new Map([...named].map((station) => [station.id, station])), idsIn: () => [] };

/** On a real store with a cache of one day, unless a test says otherwise. */
export const newTotals = ({ partitions = 1, filters = {}, levels = {}, ...more } = {}) =>
  new Fold({
    settings: settingsWith(filters),
    calendar,
    levels: { ...DEFAULT_LEVELS, ...levels },
    catalogue,
    partitions,
    store: new TemporaryStore(),
    cacheBytes: 0,
    ...more,
  });

export const tick = (time: string | number, more = {}) => ({
  kind: "tick" as const,
  replay: "replay",
  streamMs: new Date(time).getTime(),
  closesAll: false,
  ended: false,
  progress: 0,
  speed: null,
  ...more,
});
export const lastTick = (more = {}) => tick(0, { closesAll: true, ended: true, ...more });

export const columnsOf = (rows) => new Intake().take(rows, "rows");
export const factsOf = (rows) => [...columnsOf(rows)];

/** One partition's processor and the totals behind it. `feed` takes rows and ticks. */
export function core(options = {}) {
  const totals = newTotals(options);
  const processor = new Processor(totals.settings, calendar);
  let offset = 0;
  const feed = (...rows) => {
    for (const event of factsOf(rows)) {
      const panes = processor.handle(event);
      offset++;
      if (panes) totals.fold({ partition: 0, offset, panes });
    }
    return totals;
  };
  return { totals, feed };
}

/** Gives the alerts that have changed since it was last called. */
export function changeReader() {
  let since = 0;
  return (totals: Totals) => {
    const changes = [...totals.alertChangesSince(since)].flat();
    since = totals.version;
    return changes;
  };
}

const textOf = (made) => (typeof made === "string" || made instanceof Uint8Array ? String(made) : [...made].join(""));

/** The result files, without the report, as text by name. */
export function filesOf(totals: Totals): Record<string, string> {
  const files = [
    ...dayFiles(totals, 0),
    ...alertFiles(totals, 0),
    ...tableFiles(totals, null),
    rejectedFile(totals),
    summaryFile(totals, () => totals.clock.complete),
  ];
  return Object.fromEntries(
    files.filter(({ name }) => name !== "report.html").map(({ name, content }) => [name, textOf(content())]),
  );
}

export const resultsOf = (rows, options = {}) => filesOf(core(options).feed(...rows, lastTick()));

/** A CSV file's lines after its header. */
export const rowsOf = (text: string) => text.split("\n").slice(1, -1);

export const sourceOf = (rows, { chunk = 50, holds = "trips" } = {}) => ({
  name: "rows",
  holds,
  weightBytes: 1,
  async *rows() {
    for (const [i, some] of slices(rows, chunk).entries())
      yield { rows: some, progress: Math.min(1, ((i + 1) * chunk) / rows.length) };
  },
});

/** A clock that jumps to the end of each wait. */
export function virtualTime() {
  let nowMs = 0;
  return {
    now: () => nowMs,
    schedule(work, delayMs = 0, state = undefined) {
      nowMs += delayMs;
      return asapScheduler.schedule(work, 0, state);
    },
  };
}

/** The batches of a replay on a virtual clock, each with the wall time at which it was published. */
export async function play(timeline, { speed = Infinity, batchSize = 100, beatMs = 200, id = "replay" } = {}) {
  const scheduler = virtualTime();
  const batches = [];
  const feed = replay(timeline, { id, pace: { speed, paused: false }, batchSize, beatMs, scheduler });
  await lastValueFrom(feed((batch) => void batches.push({ ...batch, atMs: scheduler.now() })).pipe(toArray()));
  return batches;
}

export const playRows = (rows, options = {}) => play(inOrder([sourceOf(rows)], new Intake()), options);

/** What a broker would hold after this outbox, by `topic/partition`. */
export function unpack(outbox): [topic: string, partition: number, records: { key: string; value: Buffer | null }[]][] {
  return [...outbox.batches].flatMap(([topic, partitions]) =>
    [...partitions].map(([partition, batches]) => {
      const records = [];
      for (const batch of batches) {
        const bytes = batch.seal({ transactionalId: null, producerId: "1", producerEpoch: 0 }, 0);
        for (const sealed of BatchReader.split(bytes)) records.push(...sealed.records(0));
      }
      return [topic, partition, records.map(({ key, value }) => ({ key, value }))];
    }),
  );
}

/** Every file under a folder but those of a store, as text by name. */
export function readFolder(folder: string): Record<string, string> {
  const entryOf = (name: string) => {
    try {
      return [[name.replaceAll("\\", "/"), readFileSync(join(folder, name), "utf8")]];
    } catch (error) {
      // A running sink may have moved a staged file since the listing.
      if (error.code === "EISDIR" || error.code === "ENOENT") return [];
      throw error;
    }
  };
  const names = (readdirSync(folder, { recursive: true }) as string[]).filter((name) => !name.startsWith(".state"));
  return Object.fromEntries(names.sort().flatMap(entryOf));
}
