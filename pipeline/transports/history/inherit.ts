/** Copies into a watcher's store the data that only its result files still hold. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { type Alert, OUTAGE_KINDS } from "../../../domain/alert.ts";
import { parseDate } from "../../../domain/calendar.ts";
import { BicistreamError } from "../../../domain/errors.ts";
import { stateOf } from "../../../domain/stock.ts";
import type { ResultFolder } from "../../../sinks/folder/result-folder.ts";
import type { Fold } from "../../../state/fold.ts";
import type { ApproximateReading } from "../../../state/stock/station-readings.ts";

type Row = Record<string, string | undefined>;

/**
 * Adds to the fold the rows that are newer than everything in it. For a watcher that had no store, that is every row.
 * After a backup was restored, it is the rows written since the backup. Rows that are dated in the future are left
 * out. Returns the number of days added.
 *
 * `outages.csv` is exact and is taken as it is. `stock-hours/` gives only the hour of each reading, so those readings
 * are marked as approximate. They produce the same rows again and train the forecast, but never cause an outage.
 */
export function inheritFiles(fold: Fold, folder: ResultFolder): number {
  const last = fold.stock.days.at(-1);
  const dayOf = (name: string) => parseDate(/^stock-hours\/(.*)\.csv$/.exec(name)?.[1] ?? "") ?? -Infinity;
  const afterMs = last?.newestMs ?? -Infinity;
  const { latestReadingMs } = fold.clock;
  const newest = new Map<string, ApproximateReading>();
  let [days, hasFuture] = [0, false];
  for (const name of folder.namesIn("results").filter((name) => dayOf(name) >= (last?.day ?? 0))) {
    const all = readingsIn(join(folder.path, name), afterMs);
    const readings = all.filter(({ timeMs }) => timeMs <= latestReadingMs);
    hasFuture ||= readings.length < all.length;
    fold.inherit(readings, [], afterMs);
    for (const reading of readings) newest.set(reading.station, reading);
    if (readings.length > 0) days++;
  }
  if (days === 0) return 0;
  const outages = rowsOf(join(folder.path, "outages.csv"), outageOf).filter(
    ({ startMs, endMs }) => (endMs ?? Infinity) > afterMs && startMs <= latestReadingMs,
  );
  fold.inherit([], hasFuture ? reopened(outages, newest) : outages, afterMs);
  return days;
}

/** A reading of the future made every station seem silent. That ended each outage that its station was still in. */
function reopened(outages: readonly Alert[], newest: ReadonlyMap<string, ApproximateReading>): Alert[] {
  return outages.map((outage, at) => {
    const reading = outages[at + 1]?.station === outage.station ? undefined : newest.get(outage.station);
    return reading && stateOf(reading) === outage.kind ? { ...outage, endMs: null, state: "open" } : outage;
  });
}

function readingsIn(path: string, afterMs: number): ApproximateReading[] {
  const seen = new Set<string>();
  return rowsOf(path, (row) => {
    const station = idOf(row.station);
    const [hourMs, bikes, fall] = [timeOf(row.hour), numberOf(row.bikes), numberOf(row.running_deficit)];
    const freeDocks = row.free_docks === "" ? null : numberOf(row.free_docks);
    const isFirst = !seen.has(station);
    seen.add(station);
    if (hourMs <= afterMs) return [];
    // The reading gets the time of the hour's start, so that any real reading of the same hour counts as newer.
    const last: ApproximateReading = {
      ...{ kind: "reading", station, timeMs: hourMs, bikes, freeDocks, closed: row.state === "closed" },
      ...(row.state === "no_returns" && { refusesReturns: true }),
      approximate: "last",
    };
    // The running deficit tells how many bikes the day's first reading had.
    const docksThen = freeDocks === null ? null : Math.max(0, freeDocks - fall);
    return isFirst && fall !== 0
      ? [{ ...last, approximate: "first" as const, bikes: bikes + fall, freeDocks: docksThen }, last]
      : [last];
  }).flat();
}

function outageOf(row: Row): Alert {
  const kind = OUTAGE_KINDS.find((known) => known === row.state);
  if (!kind) throw new RangeError("the state is unknown");
  const endMs = row.to === "" ? null : timeOf(row.to);
  const [station, startMs, minutes] = [idOf(row.station), timeOf(row.from), numberOf(row.minutes)];
  return {
    station,
    kind,
    startMs,
    endMs,
    state: endMs === null ? "open" : "cleared",
    peak: null,
    firstPeak: null,
    minutes,
  };
}

/** A row that cannot be read stops the watcher, since its first write would otherwise drop that row for good. */
function rowsOf<Value>(path: string, read: (row: Row) => Value): Value[] {
  if (!existsSync(path)) return [];
  const { data } = Papa.parse<Row>(readFileSync(path, "utf8"), { header: true, delimiter: ",", skipEmptyLines: true });
  return data.map((row, index) => {
    try {
      return read(row);
    } catch (cause) {
      if (!(cause instanceof RangeError)) throw cause;
      const message = `Cannot take over ${path}, line ${index + 2}: ${cause.message}. Mend or remove that line, or use another --out.`;
      throw new BicistreamError("INPUT_UNREADABLE", message);
    }
  });
}

/** Reads a station id. Removes the apostrophe that we write so that spreadsheets do not run an id as a formula. */
function idOf(cell: string | undefined): string {
  if (!cell) throw new RangeError("the station is missing");
  return cell.replace(/^'(?=\s*[=+\-@])/, "");
}

function timeOf(cell: string | undefined): number {
  const timeMs = /^\d{4}-\d\d-\d\dT[\d:]+[+-]\d\d:\d\d$/.test(cell ?? "") ? Date.parse(cell ?? "") : NaN;
  if (Number.isNaN(timeMs)) throw new RangeError("a time is not as bicistream writes it");
  return timeMs;
}

function numberOf(cell: string | undefined): number {
  if (!/^-?\d{1,9}$/.test(cell ?? "")) throw new RangeError("a count is not a whole number");
  return Number(cell);
}
