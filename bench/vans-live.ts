/**
 * The dashboard's vans in a simulated city of 700 stations: how long learning and planning take, and how long they keep
 * a request waiting. Argument: the days of history (7).
 */
import { setTimeout as sleep } from "node:timers/promises";
import { DEFAULT_LEVELS } from "../domain/alert.ts";
import { DAY_MS, HOUR_MS } from "../domain/calendar.ts";
import type { Fact, Tick } from "../domain/event.ts";
import { countingOf } from "../pipeline/options/counting.ts";
import { Processor } from "../processors/processor.ts";
import { Fold } from "../state/fold.ts";
import { TemporaryStore } from "../state/store/temporary-store.ts";
import { fleetOf, placed } from "../vans/files/road-table.ts";
import { Dispatcher } from "../vans/live/dispatcher.ts";
import { Learner } from "../vans/live/learner.ts";
import { Slices } from "../vans/live/rounds.ts";
import { FROM_MS, hoursOfCity, SYSTEM, stationsOfCity } from "./history/city.ts";

const [VANS, BIKES] = [20, 20];
const days = Number(process.argv[2] ?? 7);
const noonMs = FROM_MS + days * DAY_MS - 12 * HOUR_MS;
const log = { debug() {}, info() {}, warn: console.error, error: console.error };

const store = new TemporaryStore();
const totals = new Fold({
  ...(await countingOf(SYSTEM, undefined, log)),
  levels: DEFAULT_LEVELS,
  partitions: 1,
  store,
});
const processor = new Processor(totals.settings, totals.calendar);
let offset = 0;
function send(event: Fact | Tick): void {
  const panes = processor.handle(event);
  offset++;
  if (panes) totals.fold({ partition: 0, offset, panes });
}
for (const station of stationsOfCity()) send({ kind: "station", station });
let streamMs = FROM_MS;
for (const readings of hoursOfCity(days)) {
  if (streamMs >= noonMs) break;
  streamMs += HOUR_MS;
  for (const reading of readings) send(reading);
  send({ kind: "tick", replay: "bench", streamMs, closesAll: true, ended: false, progress: 0, speed: 1 });
}
while (totals.workAhead());

/** By CPU time, so that other programs on the machine do not count. */
async function measure(what: string, work: () => Promise<unknown>): Promise<void> {
  const cpuMs = () => (process.cpuUsage().user + process.cpuUsage().system) / 1000;
  const startMs = cpuMs();
  let [turnMs, longestMs] = [startMs, 0];
  const turns = setInterval(() => {
    longestMs = Math.max(longestMs, cpuMs() - turnMs);
    turnMs = cpuMs();
  }, 1);
  await work();
  clearInterval(turns);
  console.log(`${what}: ${Math.round(cpuMs() - startMs)} ms of CPU, at most ${Math.round(longestMs)} ms in one piece.`);
}

const learner = new Learner(totals.calendar, null);
await measure(`Learning ${days} days`, async () => {
  const slices = new Slices(new AbortController().signal);
  while (await slices.run(learner.learnNext(totals, noonMs)));
});

const dispatcher = new Dispatcher({
  vans: VANS,
  capacity: BIKES,
  makeFleet: (stations) => fleetOf({ vans: VANS, van: BIKES }, placed(stations)),
  store: { read: (key) => (key.startsWith("rates") ? learner.save() : null), write() {} },
  log,
});
async function planned(): Promise<void> {
  while (dispatcher.view.state === "planning") await sleep(20);
}
dispatcher.follow(totals);
await measure("The first plan, with its roads and forecast", planned);
dispatcher.crew.setLoad(1, BIKES);
await measure("A plan after a driver's report", planned);
console.log(`It has ${dispatcher.view.vans.flatMap(({ planned }) => planned).length} stops.`);
dispatcher.stop();
store.close();
