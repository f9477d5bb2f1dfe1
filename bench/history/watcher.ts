/**
 * `watch` with a simulated source in place of the feed, since no feed can serve a year in minutes. The store, the files
 * and the dashboard are the real ones. Arguments: the result folder and the number of days. Prints its figures as JSON.
 */
import { monitorEventLoopDelay } from "node:perf_hooks";
import { setImmediate as breathe } from "node:timers/promises";
import { tuneEngine } from "../../cli/session.ts";
import { task } from "../../common/tasks.ts";
import type { Fact } from "../../domain/event.ts";
import { openContext } from "../../pipeline/context.ts";
import { assumedCounting, countingFor } from "../../pipeline/options/counting.ts";
import { Outputs } from "../../pipeline/outputs/outputs.ts";
import { run, type Source } from "../../pipeline/run.ts";
import { embedded } from "../../pipeline/transports/embedded.ts";
import { live } from "../../producers/batches.ts";
import { hoursOfCity, SYSTEM, stationsOfCity } from "./city.ts";

const [out = "", days = ""] = process.argv.slice(2);
tuneEngine();
const nothing = () => {};
const context = openContext({
  log: { debug: nothing, info: nothing, warn: console.error, error: console.error },
  signal: new AbortController().signal,
  observer: { progress: () => nothing, alerts: nothing, dashboardOpened: nothing },
});

const weeksMb: number[] = [];
const delays = monitorEventLoopDelay();
const news = task<readonly Fact[]>(async (_, emit) => {
  emit(stationsOfCity().map((station) => ({ kind: "station", station })));
  let hour = 0;
  for (const readings of hoursOfCity(Number(days))) {
    emit(readings);
    // A real feed leaves ten seconds between polls. We pause here instead, so that the files get written too.
    for (let turn = 0; turn < 4; turn++) await breathe();
    const week = Math.floor(hour++ / (7 * 24));
    weeksMb[week] = Math.max(weeksMb[week] ?? 0, process.memoryUsage.rss() / 1e6);
  }
});

const assumed = await assumedCounting({}, undefined, context.log);
const counting = countingFor({ system: SYSTEM, sources: [] }, assumed, {});
const source: Source = { kind: "feed", open: async () => ({ ...counting, kind: "feed", batches: () => live(news) }) };
delays.enable();
const totals = await run(source, embedded(context, { out }), new Outputs(context, { out, serve: true, port: 0 }));
const readings = totals?.stock.readingCount;
await context.cleanUp();
console.log(JSON.stringify({ weeksMb, longestStallMs: delays.max / 1e6, readings }));
