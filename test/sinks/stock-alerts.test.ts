import { expect, test } from "vitest";
import { dayFiles } from "../../sinks/files/window-files.ts";
import { core, filesOf, lastTick, resultsOf } from "../support/core.ts";
import { reading } from "../support/trips.ts";

const time = (day, hour) => `2019-07-0${day}T${hour}:00:00+02:00`;
const READINGS = [
  reading(time(1, 10), "=b", 20, 1),
  reading(time(1, 11), "=b", 9, 12),
  reading(time(1, 22), "a", 2, 20),
  reading(time(2, 10), "a", 3, 19),
  reading(time(3, 10), "a", 9, 13),
  reading(time(4, 10), "a", 9, 13),
];
const LATE = reading(time(1, 21), "a", 0, 22);
const alertsIn = (files) =>
  Object.entries(files).flatMap(([name, text]) => (name.startsWith("stock-alerts/") ? [text] : []));
const file = (...rows) => ["opened,station,kind,cleared,peak", ...rows, ""].join("\n");

test("a day's file has the low and crowded alerts of that day, as they stood at its end", () => {
  expect(alertsIn(resultsOf(READINGS))).toEqual([
    file(`${time(1, 10)},'=b,crowded,${time(1, 11)},1`, `${time(1, 22)},a,low,,2`),
    file(`${time(1, 22)},a,low,,2`),
    file(`${time(1, 22)},a,low,${time(3, 10)},2`),
    file(),
  ]);
});

test("a new reading rewrites one file, and a late one those of the days that its alert reaches", () => {
  const { totals, feed } = core();
  const daysWrittenAfter = (...rows) => {
    const since = totals.version;
    const names = dayFiles(feed(...rows, lastTick()), since).map(({ name }) => name);
    return names.flatMap((name) => /^stock-alerts.*(\d)\.csv/.exec(name)?.[1] ?? []).join();
  };
  const next = reading(time(4, 11), "a", 8, 14);
  expect([daysWrittenAfter(...READINGS), daysWrittenAfter(next), daysWrittenAfter(LATE)]).toEqual([
    "1,2,3,4",
    "4",
    "1,2,3",
  ]);
  const inOrder = [...READINGS, next, LATE].sort((a, b) => a.timeMs - b.timeMs);
  expect(alertsIn(filesOf(totals))).toEqual(alertsIn(resultsOf(inOrder)));
  expect(alertsIn(filesOf(totals))[2]).toBe(file(`${time(1, 21)},a,low,${time(3, 10)},0`));
});
