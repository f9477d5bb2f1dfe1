// A user's program. `.ci/check-api` compiles it against the installed package's types, and runs it.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import {
  type Analysis,
  ageRange,
  ageRangeName,
  count,
  hour,
  replay,
  type TableDefinition,
  table,
  watch,
} from "bicistream";

const trips = process.argv[2] ?? "";
const all: Analysis = (words) => words.table({ name: "all", by: {}, measures: { trips: words.count } });
const ages = table({
  name: "long-by-age",
  where: (trip, start) => trip.durationS > 600 && !start.weekend,
  by: { age: { ...ageRange, label: ageRangeName }, early: { of: (_trip, start) => start.hour < 12 } },
  measures: { trips: count, hours: { of: (row) => row.durationS / 3600, fractional: true } },
});

export const wrong: TableDefinition[] = [
  // @ts-expect-error: a trip has no such field.
  { name: "a", where: (trip) => trip.duration > 1, by: {}, measures: { count } },
  // @ts-expect-error: a key is no measure.
  { name: "b", by: {}, measures: { hour } },
];

const replayed = replay([trips], { analysis: [all, ages] });
const [{ counted }, tables] = await Promise.all([replayed.done, replayed.tables]);
assert.deepEqual(tables.all, [{ trips: counted }]);
assert(tables["long-by-age"]?.some(({ age }) => age === "19–26"));

const watcher = watch(trips, { analysis: [all, ages], signal: AbortSignal.timeout(120_000) });
let hasEnded = false;
const ended = watcher.done.finally(() => (hasEnded = true));
while (!hasEnded && watcher.currentTables().all?.[0]?.trips !== counted) await sleep(50);
await Promise.all([watcher.stop(), ended]);
assert.deepEqual(await watcher.tables, tables);
