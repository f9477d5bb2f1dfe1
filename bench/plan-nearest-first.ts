// Compares the van plan with nearest-first matching: npx tsx bench/plan-nearest-first.ts RESULTS_FOLDER STATIONS_FILE

import { readFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { sum } from "../common/collections.ts";
import type { Cell, Table } from "../domain/results.ts";
import { greatCircleKm } from "../domain/station.ts";
import { loadCatalogue } from "../producers/catalogue/catalogue.ts";
import { meanDeficits, planVans } from "../vans/plan/plan.ts";
import { loadTransport, type MoveSolver } from "../vans/plan/transport.ts";

const [folder, ...stationFiles] = process.argv.slice(2);
if (!folder || stationFiles.length === 0) throw new Error("Give a result folder and a station catalogue.");

/** The rule of thumb: serve the closest pair of stations that is left, again and again. */
const nearestFirst: MoveSolver = (gaining, losing, maxKm) => {
  const left = new Map([...gaining, ...losing].map((site) => [site, site.bikes]));
  return gaining
    .flatMap((from) => losing.map((to) => ({ from, to, km: greatCircleKm(from.place, to.place) })))
    .filter(({ km }) => km <= maxKm)
    .sort((a, b) => a.km - b.km)
    .flatMap(({ from, to, km }) => {
      const bikes = Math.min(left.get(from)!, left.get(to)!);
      for (const site of [from, to]) left.set(site, left.get(site)! - bikes);
      return bikes > 0 ? [{ origin: from.station, destination: to.station, bikes, km }] : [];
    });
};

function readTable(path: string): Table {
  const text = readFileSync(path, "utf8");
  const [header = [], ...rows] = Papa.parse<Cell[]>(text, { dynamicTyping: true, skipEmptyLines: true }).data;
  return { columns: header.map((name) => ({ name: String(name) })), rows };
}

const tables = join(folder, "tables");
const weekdays = readTable(join(tables, "weekdays.csv")).rows;
const daysOf = (isWeekend: boolean) =>
  sum(weekdays, ([name, days]) => ((name === "sat" || name === "sun") === isWeekend ? Number(days) : 0));
// The file has only totals. They differ from those on days by the few trips that spill into the next month.
const { columns, rows } = readTable(join(tables, "deficit-by-band.csv"));
const deficits = { columns: columns.with(-1, { name: "on_days" }), rows };
const usual = meanDeficits(deficits, { weekday: daysOf(false), weekend: daysOf(true) });
const stations = (await loadCatalogue(stationFiles, console.error)).describe([], "files");
const methods = { "nearest first": nearestFirst, plan: await loadTransport() };

console.log("| --max-km | Method | Bikes moved | Bike-km | Unmet |\n|---|---|--:|--:|--:|");
for (const maxKm of [undefined, 2, 1]) {
  for (const [method, transport] of Object.entries(methods)) {
    const { bands } = planVans(usual, stations, transport, { maxKm });
    const totals = (["bikes", "bikeKm", "unmet"] as const).map((key) => sum(bands, (band) => band[key]).toFixed(0));
    console.log(`| ${maxKm ?? "none"} | ${method} | ${totals.join(" | ")} |`);
  }
}
