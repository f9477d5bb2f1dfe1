/**
 * `watch` with a simulated source in place of the feed, since no feed can serve a year in minutes. The store, the files
 * and the dashboard are the real ones. Arguments: the result folder and the number of days. Prints its figures as JSON.
 */
import { monitorEventLoopDelay } from "node:perf_hooks";
import { setImmediate as breathe } from "node:timers/promises";
import { tuneEngine } from "../../cli/engine.ts";
import { task } from "../../common/tasks.ts";
import { DEFAULT_LEVELS } from "../../domain/alert.ts";
import type { Fact } from "../../domain/event.ts";
import { Vitals } from "../../domain/vitals.ts";
import type { Context } from "../../pipeline/context.ts";
import { countingOf } from "../../pipeline/options/counting.ts";
import { openDashboard } from "../../pipeline/outputs/outputs.ts";
import { History } from "../../pipeline/transports/history/history.ts";
import { keepHistory } from "../../pipeline/watch.ts";
import { live } from "../../producers/live.ts";
import { hoursOfCity, SYSTEM, stationsOfCity } from "./city.ts";

const [out = "", days = ""] = process.argv.slice(2);
tuneEngine();
const nothing = () => {};
const cleanUps: (() => unknown)[] = [];
const context: Context = {
  log: { debug: nothing, info: nothing, warn: console.error, error: console.error },
  vitals: new Vitals(),
  signal: new AbortController().signal,
  observer: { progress: () => nothing, alerts: nothing, dashboardOpened: nothing },
  defer: (cleanUp) => cleanUps.unshift(cleanUp),
};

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

const history = await History.open(context, { out });
const destination = history.resume(SYSTEM, await countingOf(SYSTEM, context.log), DEFAULT_LEVELS);
const dashboard = await openDashboard(context, { host: "127.0.0.1", port: 0 }, null);
delays.enable();
await keepHistory(context, history, destination, live(news), { dashboard });
for (const cleanUp of cleanUps) await cleanUp();
console.log(
  JSON.stringify({ weeksMb, longestStallMs: delays.max / 1e6, readings: destination.fold.stock.readingCount }),
);
