import assert from "node:assert";
import { execFileSync } from "node:child_process";
import { createWriteStream, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { randomLcg } from "d3-random";
import { build } from "esbuild";
import { serveFeed } from "../../api/testing/index.ts";
import { assetPath } from "../../common/assets.ts";
import { HOUR_MS } from "../../domain/calendar.ts";
import type { Case, Figure } from "../findings.ts";
import { FROM_MS, hoursOfCity, STATIONS, SYSTEM } from "../history/city.ts";
import { bicistream, measure } from "../measure.ts";
import { peakMb } from "../process-tree.ts";
import { serve } from "../serving.ts";

const LOOKS = 100;

export const history: Case = {
  title: `A simulated history of ${STATIONS} stations`,
  async run(workspace) {
    const [watched, replayed, { days }] = [workspace.newLane().out, workspace.newLane().out, workspace];
    const { weeksMb, longestStallMs, readings } = await watchAll(watched, days);
    const storeMb = statSync(join(watched, ".state/store.db")).size / 1e6;
    const restart = await restartAndLookBack(watched, days);

    const table = `${replayed}.csv`;
    await pipeline(tableOf(days), createWriteStream(table));
    const run = await measure(bicistream("run", table, "--out", replayed, "--time-zone", SYSTEM.timeZone)).finally(() =>
      rmSync(table),
    );
    for (const name of ["outages.csv", "tables/service.csv"]) {
      assert(readFileSync(join(watched, name)).equals(readFileSync(join(replayed, name))), `${name} differs`);
    }
    const figures: Figure[] = [
      { what: "Peak memory: watch, in its second week", value: weeksMb[1] ?? weeksMb[0], unit: " MB", atMost: 300 },
      { what: "Peak memory: watch, in its last week", value: weeksMb.at(-1), unit: " MB", atMost: 300 },
      { what: "Peak memory: watch, in any week", value: Math.max(...weeksMb), unit: " MB", atMost: 300 },
      { what: "Longest wait for watch's event loop", value: longestStallMs, unit: " ms" },
      { what: "Size of the store", value: storeMb, unit: " MB" },
      ...restart,
      { what: "Peak memory: run", value: run.peakMb, unit: " MB", atMost: 300 },
      { what: "Time: run", value: run.seconds, unit: " s" },
    ];
    return { figures, text: `${days} days, ${readings.toLocaleString("en")} readings.` };
  },
};

/** The watcher is bundled first, so that the memory of a TypeScript loader is not counted. */
async function watchAll(out: string, days: number) {
  const outfile = assetPath(".cache/history-watcher.js");
  const entryPoints = [assetPath("bench/history/watcher.ts")];
  await build({ entryPoints, outfile, bundle: true, packages: "external", platform: "node", format: "esm" });
  return JSON.parse(execFileSync(process.execPath, [outfile, out, String(days)], { encoding: "utf8" }));
}

/** Times the real command, on a feed that gives no new readings. */
async function restartAndLookBack(out: string, days: number): Promise<Figure[]> {
  const feed = await serveFeed({ system: { system_id: SYSTEM.id, name: SYSTEM.name } });
  feed.break(503);
  const hasStock = (view: string) => JSON.parse(view).stations.length === STATIONS;
  const watcher = await serve(bicistream("watch", feed.url, "--out", out), "/api/view", hasStock);
  try {
    const random = randomLcg(1);
    const delaysMs: number[] = [];
    for (let look = 0; look < LOOKS; look++) {
      const atMs = FROM_MS + Math.ceil(random() * days * 24) * HOUR_MS;
      const startMs = performance.now();
      assert(hasStock(await (await fetch(`${watcher.url}/api/view?at=${atMs}`)).text()));
      delaysMs.push(performance.now() - startMs);
    }
    delaysMs.sort((a, b) => a - b);
    return [
      { what: "Restart of watch, until it serves the map", value: watcher.seconds, unit: " s", atMost: 2 },
      { what: `Looking back at ${LOOKS} random hours: median`, value: delaysMs[LOOKS / 2]!, unit: " ms" },
      { what: "The slowest of them", value: delaysMs.at(-1)!, unit: " ms", atMost: 200 },
      { what: "Peak memory: that watcher", value: peakMb([watcher.child.pid!]), unit: " MB", atMost: 300 },
    ];
  } finally {
    await watcher.stop();
    await feed.close();
  }
}

function* tableOf(days: number): Generator<string> {
  yield "station,time,bikes,free_docks\n";
  for (const readings of hoursOfCity(days)) {
    let [timeMs, time] = [0, ""];
    const rows = readings.map((reading) => {
      if (reading.timeMs !== timeMs) [timeMs, time] = [reading.timeMs, new Date(reading.timeMs).toISOString()];
      return `${reading.station},${time},${reading.bikes},${reading.freeDocks}\n`;
    });
    yield rows.join("");
  }
}
