/** The windows of a watcher that has no broker. Each watcher reads a pipe to its end. */
import { afterEach, expect, test } from "vitest";
import { HOUR_MS, hourStartMs, MINUTE_MS } from "../../domain/calendar.ts";
import { bicistream, cleanUp, scratchFolder, start } from "../support/cli.ts";
import { readFolder, rowsOf } from "../support/core.ts";
import { naiveWindows } from "../support/naive.ts";
import { CSV_HEADER, csvLine, jsonLine, times, trip, writeTrips } from "../support/trips.ts";
import { csvOf } from "./open-rows.ts";

afterEach(cleanUp);

const watch = (out, input, ...more) =>
  start(["watch", "-", "--system", "BiciMAD", "--port", 0, "--out", out, ...more], { input });
const csv = (trips) => CSV_HEADER + trips.map(csvLine).join("");
const rowsIn = (files, name) =>
  Object.entries(files).flatMap(([file, text]) => (file.startsWith(`windows/${name}/`) ? rowsOf(text) : []));
const startOf = (row: string) => Date.parse(row.split(",")[0]);

test("a new window counts from the next whole one, and a forgotten one goes on", async () => {
  const [out, eightMs] = [scratchFolder(), Date.parse("2024-05-06T08:00+02:00")];
  const every = (minutes: number) => trip(eightMs + minutes * MINUTE_MS + 1000, 1, 2, { durationS: 120, user: "u" });
  const nextWeekMs = hourStartMs(Date.now()) + 168 * HOUR_MS;
  const endsNextWeek = (minutes) => ({ ...every(minutes), durationS: (nextWeekMs - eightMs) / 1000 });
  const before = [every(0), every(5), endsNextWeek(1)];
  const after = [every(3), endsNextWeek(20), ...times(10, (i) => every(9 + 7 * i))];
  await watch(out, csv(before), "--window", "1h").succeeds();
  const { said } = await watch(out, csv(after.slice(0, 5)), "--window", "15m").succeeds();
  expect(said).toContain("The history goes on with --window 60m.");
  expect(said).toContain("--window 15m is new to the history, and counts from 2024-05-06T08:15+02:00.");
  await watch(out, csv(after.slice(5))).succeeds();

  const [files, all] = [readFolder(out), naiveWindows([...before, ...after], ["15m", "60m"])];
  expect(rowsIn(files, "60m")).toEqual(rowsIn(all, "60m"));
  const isWhole = (row) => startOf(row) >= eightMs + 15 * MINUTE_MS && startOf(row) < nextWeekMs;
  expect(rowsIn(files, "15m")).toEqual(rowsIn(all, "15m").filter(isWhole));
});

test("a history of open trips alone keeps its filters, and a new window begins after them", async () => {
  const [out, open] = [scratchFolder(), csvOf([{ id: "a", start: "2024-05-06T08:20:10+02:00", origin: 1 }])];
  await watch(out, open).succeeds();
  await expect(watch(out, open, "--area", "2").succeeds()).rejects.toThrow(/filters/);
  const { said } = await watch(out, open, "--window", "15m").succeeds();
  expect(said).toContain("counts from 2024-05-06T08:30+02:00.");
});

test("windows that the source cannot fill are refused, with the cause", async () => {
  const [out, hourly] = [scratchFolder(), trip("2020-04-22T08:00Z", 1, 2)];
  const refusals = await Promise.all([
    bicistream(["run", writeTrips(scratchFolder(), [hourly]), "--out", out, "--window", "1h/5m"]),
    bicistream(["watch", "-", "--port", 0, "--out", scratchFolder(), "--window", "15m"], {
      input: `${jsonLine(hourly)}\n`,
    }),
    bicistream(["watch", "http://127.0.0.1:1/gbfs.json", "--out", out, "--window", "15m"]),
  ]);
  expect(refusals.map(({ code, said }) => [code, said])).toEqual([
    [2, expect.stringMatching(/trips\.json give only the hour .* --window 60m\/5m\. Use steps of an hour/)],
    [2, expect.stringMatching(/standard input give only the hour/)],
    [2, expect.stringMatching(/a GBFS feed has only the stations' stock/)],
  ]);
  expect(readFolder(out)).toEqual({});
});
