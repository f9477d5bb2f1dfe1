// Sets routeVans beside the best known routes, and beside OR-Tools, on the instances of Dell'Amico and others (2014):
//   npx tsx bench/routes.ts [FOLDER] [--seconds 5 | --iterations N] [--seed 1] [--only REGEX] [--python PYTHON]
// With --python, which names a Python that has ortools, OR-Tools gets the same seconds after us.

import assert from "node:assert";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { sum } from "../common/collections.ts";
import { routeVans } from "../vans/plan/routes/route-vans.ts";

interface Instance {
  readonly distance: number[][];
  readonly demand: number[];
  readonly capacity: number;
  readonly best: number;
  readonly proven: boolean;
}

const text = { type: "string" } as const;
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seconds: text, iterations: text, seed: text, only: text, python: text },
});
const beside = (path: string) => fileURLToPath(new URL(path, import.meta.url));
const folder = positionals[0] ?? beside("../../shared/data/vans/routing");
const seconds = Number(values.seconds ?? 5);
const effort = values.iterations ? { iterations: Number(values.iterations) } : { seconds };

/** Percent above the best known. It trusts no solver: it checks the routes, and measures them itself. */
function gapOf({ distance, demand, capacity, best }: Instance, routes: readonly number[][]): number {
  const visited = routes.flat().sort((a, b) => a - b);
  assert.deepEqual(visited, [...demand.keys()].slice(1), "Each station must be visited once.");
  const length = sum(routes, (route) => {
    const loads = [0, ...route.map((_, stop) => sum(route.slice(0, stop + 1), (station) => demand[station]!))];
    assert(Math.max(...loads) - Math.min(...loads) <= capacity, "A route must fit its van.");
    return sum([...[...route, 0].entries()], ([stop, station]) => distance[route[stop - 1] ?? 0]![station]!);
  });
  return 100 * (length / best - 1);
}

const percent = (gap: number) => (Number.isNaN(gap) ? "" : `${gap.toFixed(2)}%`);
const row = (...cells: (string | number)[]) => console.log(`| ${cells.join(" | ")} |`);

console.log(`${JSON.stringify(effort)}, ${cpus()[0]?.model}, Node.js ${process.version}\n`);
row("Instance", "Stations", "Best known", "Proven", "routeVans", "Its CPU seconds", "OR-Tools");
console.log("|---|--:|--:|---|--:|--:|--:|");
const results: { proven: boolean; stations: number; ours: number; theirs: number }[] = [];
for (const name of readdirSync(folder).sort()) {
  if (!name.endsWith(".json") || !new RegExp(values.only ?? "").test(name)) continue;
  const instance: Instance = JSON.parse(readFileSync(join(folder, name), "utf8"));
  const { best, proven } = instance;
  const before = process.cpuUsage();
  const ours = gapOf(instance, (await routeVans({ ...instance, ...effort, seed: Number(values.seed ?? 1) })).routes);
  const cpuS = process.cpuUsage(before).user / 1e6;
  const peer = [beside("peers/with-ortools.py"), join(folder, name), String(seconds)];
  const theirs = values.python ? gapOf(instance, JSON.parse(String(execFileSync(values.python, peer)))) : Number.NaN;
  const stations = instance.demand.length - 1;
  results.push({ proven, stations, ours, theirs });
  row(name.slice(0, -5), stations, best, proven ? "yes" : "no", percent(ours), cpuS.toFixed(1), percent(theirs));
}

console.log("\n| Instances | Count | routeVans, mean | Worst | OR-Tools, mean | Worst |\n|---|--:|--:|--:|--:|--:|");
for (const [name, group] of Object.entries({
  Proven: results.filter(({ proven }) => proven),
  "Proven, with 40 stations or more": results.filter(({ proven, stations }) => proven && stations >= 40),
  "Not proven": results.filter(({ proven }) => !proven),
})) {
  const figures = (["ours", "theirs"] as const).flatMap((who) => {
    const gaps = group.map((result) => result[who]);
    return [sum(gaps, (gap) => gap) / gaps.length, Math.max(...gaps)].map(percent);
  });
  if (group.length > 0) row(name, group.length, ...figures);
}
