/** `watch --history`: earlier readings of a feed, from files. */
import { createHash } from "node:crypto";
import { resolve } from "node:path";
import type { Log } from "../../common/log.ts";
import { counted, printable } from "../../common/safe-text.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { isOfTrip, type Rejection, type Row } from "../../domain/row.ts";
import { greatCircleKm, type Place } from "../../domain/station.ts";
import { isFeed, isSameSystem, type System, UNNAMED_FEED_ID } from "../../domain/system.ts";
import { type Batch, liveBatch } from "../batches.ts";
import type { FileOptions, Input, InputFile } from "../input/input.ts";
import { listed, statOf } from "./listing.ts";

/** This many rows cover several polls of the largest feed. */
const ROWS_COMPARED = 10_000;
/** A station may move a little and keep its id, but not this far. */
const SAME_STATION_WITHIN_KM = 2;
/** Each batch costs a transaction, and a poll's file may hold only a few changes, so rows are collected first. */
const LEAST_BATCH_ROWS = 20_000;

/**
 * A digest of the files' paths, sizes and times. It shows, without reading them, whether they were read before. Null
 * for a pipe, which cannot be recognised in this way.
 */
export function stampOf(paths: readonly string[], { columns, skip }: FileOptions): string | null {
  const hash = createHash("sha256").update(JSON.stringify([columns, skip]));
  for (const path of paths) {
    const stats = path === "-" ? undefined : statOf(path);
    if (!stats?.isFile() && !stats?.isDirectory()) return null;
    for (const file of listed(resolve(path))) hash.update(`${file.path}\0${file.size}/${file.modifiedMs}\0`);
  }
  return hash.digest("hex").slice(0, 32);
}

/**
 * Refuses files that do not belong to this feed. Most files do not name their system, so their stations are compared
 * with a poll of the feed.
 */
export async function checkSameFeed(input: Omit<Input, "close">, system: System, poll: readonly Row[]): Promise<void> {
  const refusal = (what: string, why: string) =>
    new BicistreamError("INPUT_UNREADABLE", printable(`${what} is not a history of ${system.name}: ${why}.`));
  if (input.simulated) {
    throw new BicistreamError("INPUT_MIXED", printable(`--history names simulated files, and ${system.name} is real.`));
  }
  const told = input.system;
  if (told && isFeed(told) && told.id !== UNNAMED_FEED_ID && !isSameSystem(system, told)) {
    throw refusal("What --history names", `it belongs to ${told.name} (${told.id}), and the feed to ${system.id}`);
  }
  const present = placesIn(poll);
  for (const source of input.sources) {
    if (source.holds === "trips") throw refusal(source.name, "it holds trips, and not stock readings");
    const why = misfitOf(placesIn(await firstRowsOf(source)), present);
    if (why) throw refusal(source.name, why);
  }
}

/** Many systems number their stations from 1, so where places are known, they have to agree as well as the ids. */
function misfitOf(earlier: StationPlaces, present: StationPlaces): string | null {
  const shared = [...earlier].filter(([id]) => present.has(id));
  if (2 * shared.length < earlier.size)
    return `the feed has ${shared.length} of its ${counted(earlier.size, "station id")}`;
  const distancesKm = shared.flatMap(([id, then]) => {
    const now = present.get(id);
    return then && now ? [greatCircleKm(then, now)] : [];
  });
  const far = distancesKm.filter((km) => km > SAME_STATION_WITHIN_KM);
  return 2 * far.length > distancesKm.length ? "its stations have the feed's ids, but stand elsewhere" : null;
}

type StationPlaces = Map<string, Place | null>;

function placesIn(rows: readonly Row[]): StationPlaces {
  const places: StationPlaces = new Map();
  for (const row of rows) {
    if (row.kind === "station") places.set(row.station.id, row.station.place);
    else if (row.kind === "reading" && !places.has(row.station)) places.set(row.station, null);
  }
  return places;
}

async function firstRowsOf(source: InputFile): Promise<Row[]> {
  let first: Row[] = [];
  for await (const { rows } of source.rows()) {
    first = first.concat(rows);
    if (first.length >= ROWS_COMPARED) break;
  }
  return first;
}

/**
 * Yields the readings as batches whose ticks have a progress, and adds each station's id to `stations`.
 *
 * A repeated reading changes nothing, so an interrupted history is simply read again. Rejected rows would then be
 * listed twice, so they are not published, and only cause a warning.
 */
export async function* earlierBatches(
  sources: readonly InputFile[],
  stations: Set<string>,
  log: Log,
): AsyncGenerator<Batch> {
  let [readings, streamMs] = [0, 0];
  for (const [index, source] of sources.entries()) {
    const rejected: { count: number; first?: Rejection } = { count: 0 };
    const held: Row[] = [];
    for await (const { rows, progress, warning } of source.rows()) {
      if (warning) log.warn({ code: warning.code }, warning.message);
      for (const row of rows) {
        if (row.kind === "reading") {
          readings++;
          streamMs = row.timeMs;
          stations.add(row.station);
        }
        if (row.kind === "rejection") [rejected.count, rejected.first] = [rejected.count + 1, rejected.first ?? row];
        else if (!isOfTrip(row)) held.push(row);
      }
      if (held.length < LEAST_BATCH_ROWS && progress < 1) continue;
      yield liveBatch(held.splice(0), { file: source.name, streamMs, progress: (index + progress) / sources.length });
    }
    if (!rejected.first) continue;
    const { file, line, reason } = rejected.first;
    const what = `Left out ${counted(rejected.count, "row")} of the history (the first: ${file}, line ${line}: ${reason}).`;
    log.warn({ code: "REJECTED_ROWS" }, `${what} "bicistream run" on the same files lists them all.`);
  }
  log.info({ readings }, `Took in ${counted(readings, "earlier reading")}.`);
}
