import { expect, test } from "vitest";
import { jsonLines, snapshot, stock } from "./samples.ts";
import { read } from "./support.ts";

const timeMs = Date.UTC(2019, 6, 2, 9, 30, 27);
const reading = { kind: "reading", station: "1", timeMs, bikes: 3, freeDocks: 20, closed: false };
const place = { latitude: 40.4, longitude: -3.7 };
const station = { id: "1", name: "Calle 1", number: "1a", place, district: null, capacity: 24 };

test.each([
  ["a line", jsonLines(snapshot([stock(1)]))],
  ["a pretty-printed array", JSON.stringify([snapshot([stock(1)])], null, 2)],
  ["stations in a JSON string", jsonLines(snapshot(JSON.stringify([stock(1)])))],
  ["numbers as text", jsonLines(snapshot([stock(1, { id: "1", dock_bikes: "3", no_available: "0" })]))],
])("%s gives a station and its reading, in local time cut to seconds", async (_, content) => {
  const { rows, sources } = await read(content);
  expect(rows).toEqual([{ kind: "station", station }, reading]);
  expect(sources[0].holds).toBe("stock");
});

test("an inactive or unavailable station is closed", async () => {
  const stations = [stock(1, { activate: 0 }), stock(2, { no_available: 1 }), stock(3, { no_available: false })];
  const { readings } = await read(jsonLines(snapshot(stations)));
  expect(readings.map(({ closed }) => closed)).toEqual([true, true, false]);
});

test("a station is told again only when it changes", async () => {
  const changes = [{}, { dock_bikes: 9 }, { total_bases: 30 }];
  const { stations } = await read(jsonLines(...changes.map((change) => snapshot([stock(1, change)]))));
  expect(stations).toEqual([station, { ...station, capacity: 30 }]);
});

test("a malformed station, time or line is one rejected reading", async () => {
  const lines = jsonLines(snapshot([stock(2, { dock_bikes: -1 }), null, stock(1)]), snapshot([stock(1)], "soon"));
  const { readings, rejections } = await read(`${lines}{"_id": "2019-07`);
  expect(readings).toEqual([reading]);
  expect(rejections.map(({ what, line, reason }) => [what, line, reason])).toEqual([
    ["reading", 1, "dock_bikes is negative"],
    ["reading", 1, "id is missing"],
    ["reading", 2, "_id is not a date and time"],
    ["reading", 3, "the JSON is damaged or cut off"],
  ]);
});

test("a name is shortened and cannot carry an escape sequence", async () => {
  const { stations } = await read(jsonLines(snapshot([stock(1, { name: `\x1b[31m${"a".repeat(999)}` })])));
  expect(stations[0].name).toBe(`${"a".repeat(119)}…`);
});
