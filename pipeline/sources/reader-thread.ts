/** Reads files on a second core. See `read-in-thread.ts`. */

import { once } from "node:events";
import { parentPort, workerData } from "node:worker_threads";
import { sum } from "../../common/collections.ts";
import { Calendar } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { Facts } from "../../domain/facts.ts";
import { placesIn } from "../../domain/station.ts";
import { loadCatalogue } from "../../producers/catalogue/catalogue.ts";
import { openInput } from "../../producers/input/input.ts";
import { withoutDuplicates } from "../../producers/replay/duplicates.ts";
import { Intake } from "../../producers/replay/intake.ts";
import { asRead } from "../../producers/replay/timeline.ts";
import { pack } from "./packed-facts.ts";
import type { ReaderNews, ReaderOrders, ToReader } from "./read-in-thread.ts";

/** About two thousand trips. */
const LEAST_MESSAGE_ROWS = 4000;
/** How far the thread may read ahead. If a batch waits long, V8 moves it to the old heap and frees it much later. */
const MOST_ROWS_AHEAD = 40_000;

const port = parentPort!;
const { paths, stations = [], ...files }: ReaderOrders = workerData;
const intake = new Intake();
const tell = (news: ReaderNews, moved: ArrayBuffer[] = []) => port.postMessage(news, moved);
/** The number of rows in each message that the main thread has not taken yet. `rowsAhead` is their sum. */
const untaken: number[] = [];
let rowsAhead = 0;
const surveys = new Promise<Exclude<ToReader, "taken">>((resolve) => {
  port.on("message", (told: ToReader) => {
    if (told === "taken") rowsAhead -= untaken.shift() ?? 0;
    else resolve(told);
  });
});
const surveyed = async (name: string) => (await surveys).get(name);

async function send(parts: readonly Facts[], progress: number): Promise<void> {
  const facts = Facts.joined(parts);
  const rows = facts.length;
  const [packed, moved] = pack(facts);
  tell({ packed, progress }, moved);
  untaken.push(rows);
  for (rowsAhead += rows; rowsAhead >= MOST_ROWS_AHEAD; ) await once(port, "message");
}

const listedPlaces = async () => placesIn(await loadCatalogue(stations, () => {}, files.encoding));

async function read(): Promise<void> {
  const calendar = new Calendar(files.timeZone);
  // The main thread has opened the same paths, and has told the user what it skipped.
  const input = await openInput(paths, { ...files, calendar, listedPlaces, surveyed, note() {} });
  try {
    const sources = await withoutDuplicates(
      input.sources,
      input.system ? new Calendar(input.system.timeZone) : calendar,
    );
    const parts: Facts[] = [];
    for await (const { facts, progress } of asRead(sources, intake)) {
      if (facts.length > 0) parts.push(facts);
      if (sum(parts, ({ length }) => length) >= LEAST_MESSAGE_ROWS) await send(parts.splice(0), progress);
    }
    await send(parts, 1);
  } finally {
    await input.close();
  }
  tell({ notes: intake.notes() });
}

read().catch((error: unknown) => {
  if (!(error instanceof BicistreamError)) throw error;
  tell({ code: error.code, message: error.message });
});
