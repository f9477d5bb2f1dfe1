import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { Calendar, DAY_MS, HOUR_MS } from "../../domain/calendar.ts";
import { BICIMAD } from "../../domain/system.ts";
import { isSameZone, zoneNamed } from "../../domain/zone.ts";
import { offsetsIn, presentZones } from "../../domain/zone-rules.ts";
import { replay, watch } from "../../index.ts";
import { timesIn } from "../../messages/formats.ts";
import { HistoryStore } from "../../state/store/open.ts";
import { serving } from "../gbfs/opening.ts";
import { cleanUp, scratchFolder, until } from "../support/cli.ts";
import { readFolder } from "../support/core.ts";
import { trip, writeTrips } from "../support/trips.ts";

afterAll(cleanUp);

test.each([
  ["Asia/Calcutta", "Asia/Kolkata"],
  ["Asia/Kolkata", "Asia/Kolkata"],
  ["europe/kiev", "Europe/Kyiv"],
  ["America/Buenos_Aires", "America/Argentina/Buenos_Aires"],
  ["US/Eastern", "America/New_York"],
  ["Europe/Oslo", "Europe/Oslo"],
  ["Etc/UTC", "UTC"],
  ["Etc/GMT+5", "Etc/GMT+5"],
])("%s is called %s", (given, name) => expect(new Calendar(given).timeZone).toBe(name));

test("every name that Intl prefers, and that a release may have stored, is a zone of today", () => {
  const names = Intl.supportedValuesOf("timeZone").map((name) => zoneNamed(name).name);
  expect(names.filter((name) => !presentZones().includes(name))).toEqual([]);
  expect(names.filter((name) => !offsetsIn(name))).toEqual([]);
  expect(isSameZone("Europe/Oslo", "Europe/Berlin")).toBe(false);
});

test("Vancouver stays on summer time from 2026, in results and in sentences", () => {
  const noonsMs = ["2026-01-15T20:00Z", "2027-01-15T19:00Z"].map(Date.parse);
  const calendar = new Calendar("America/Vancouver");
  expect(noonsMs.map((ms) => calendar.minuteText(ms))).toEqual(["2026-01-15T12:00-08:00", "2027-01-15T12:00-07:00"]);
  expect(noonsMs.map(timesIn("en", "America/Vancouver").time)).toEqual(["12:00", "12:00"]);
});

test.each(["Europe/Madrid", "America/New_York", "Australia/Lord_Howe", "Asia/Kathmandu", "Africa/Monrovia"])(
  "the offsets of %s up to 2025 are those of Intl",
  (timeZone) => {
    const { format } = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
    const calendar = new Calendar(timeZone);
    for (let ms = 0; ms < Date.UTC(2025, 0); ms += 5 * DAY_MS + HOUR_MS)
      expect(calendar.minuteText(ms).slice(-6)).toBe(/GMT(.{6})/.exec(format(ms))?.[1] ?? "+00:00");
  },
);

test("the summary and the Parquet files have today's name", async () => {
  const [folder, out] = [scratchFolder(), scratchFolder()];
  const file = writeTrips(folder, [trip("2024-05-06T08:00Z", 1, 2)]);
  await replay([file], { out, parquet: true, timeZone: "Europe/Kiev" }).done;
  const files = readFolder(out);
  expect(JSON.parse(files["summary.json"])).toMatchObject({
    time_zone: "Europe/Kyiv",
    time_zone_rules: expect.stringMatching(/^20\d\d[a-z]$/),
  });
  expect(Object.values(files).join()).not.toContain("Kiev");
  expect(Object.entries(files).some(([name, text]) => name.endsWith(".parquet") && text.includes("Kyiv"))).toBe(true);
});

test.each([
  ["Asia/Calcutta", "Asia/Kolkata"],
  ["Asia/Kolkata", "Asia/Calcutta"],
])("a history that was stored with %s goes on with %s", async (stored, given) => {
  const [out, feed] = [scratchFolder(), await serving({ system: { timezone: stored } })];
  const history = new HistoryStore(join(out, ".state"));
  history.claimFor({ ...BICIMAD, id: "test_bikes", timeZone: stored });
  history.store.checkpoint();
  history.close();
  const watcher = watch(feed.url, { out, timeZone: given });
  await Promise.race([watcher.done, until("a reading is written", () => readFolder(out)["summary.json"])]);
  await watcher.stop();
  expect(JSON.parse(readFolder(out)["summary.json"])).toMatchObject({ time_zone: "Asia/Kolkata", stock_readings: 1 });
});
