// Times the van policy on a simulated city: npx tsx bench/dispatch.ts [STATIONS] [VANS]

import { cpus } from "node:os";
import { randomLcg } from "d3-random";
import { Calendar, DAY_MS, HOUR_MS } from "../domain/calendar.ts";
import { Roads } from "../vans/plan/roads.ts";
import { forecastFailures } from "../vans/policy/failures.ts";
import { planInTurn } from "../vans/policy/policy.ts";
import { Rates } from "../vans/policy/rates.ts";
import { FLOWS } from "../vans/policy/station-rates.ts";

const [STATIONS = 700, VANS = 20] = process.argv.slice(2).map(Number);
const DOCKS = 24;
const RUNS = 6;
const calendar = new Calendar();
const nowMs = Date.parse("2024-05-15T08:00+02:00");
const random = randomLcg(1);

/** About 12 km square, with up to 12 rentals and 12 returns an hour at every station. */
const stations = Array.from({ length: STATIONS }, (_, index) => ({
  id: String(index),
  place: { latitude: 40.42 + (random() - 0.5) * 0.11, longitude: -3.7 + (random() - 0.5) * 0.14 },
}));
const rates = new Rates(calendar);
for (const { id } of stations) {
  const perHour = FLOWS.map(() => 12 * random());
  for (let timeMs = nowMs - 2 * DAY_MS; timeMs < nowMs; timeMs += HOUR_MS / 2) {
    rates.watch(id, timeMs, timeMs + HOUR_MS / 2, { rentals: true, returns: true });
    for (const flow of FLOWS) rates.count(id, flow, timeMs, perHour[flow]! / 2);
  }
}

/** Prints CPU time too, since wall time says little on a busy machine. */
function timed<Result>(name: string, work: () => Result): Result {
  const runs = Array.from({ length: RUNS }, () => {
    const [startMs, before] = [performance.now(), process.cpuUsage()];
    return { result: work(), ms: performance.now() - startMs, cpuMs: process.cpuUsage(before).user / 1000 };
  });
  const median = (of: "ms" | "cpuMs") => runs.map((run) => run[of]).sort((a, b) => a - b)[RUNS >> 1]!;
  const figures = [runs[0]!.ms, median("ms"), runs[0]!.cpuMs, median("cpuMs")];
  console.log(`| ${name} | ${figures.map(Math.round).join(" | ")} |`);
  return runs[0]!.result;
}

console.log(`${STATIONS} simulated stations, ${VANS} vans, ${cpus()[0]?.model}, Node.js ${process.version}\n`);
console.log("| Work | First ms | Median ms | First CPU ms | Median CPU ms |\n|---|--:|--:|--:|--:|");
const roads = timed("Roads, once", () => new Roads(stations));
const docks = new Map(stations.map(({ id }) => [id, DOCKS]));
const forecast = timed("Expected failures, each half hour", () => forecastFailures(rates, docks, nowMs));
const plans = timed("Stops for all vans", () => {
  const stock = new Map(stations.map(({ id }) => [id, Math.round(DOCKS * random())]));
  const vans = stations.slice(0, VANS).map(({ id }) => ({ station: id, load: Math.round(20 * random()), freeMs: 0 }));
  return [...planInTurn({ nowMs, calendar, roads, capacity: 20, stock, vans }, forecast)].filter(({ stop }) => stop);
});
console.log(`\n${plans.length} stops were planned.`);
