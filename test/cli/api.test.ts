import { execFileSync } from "node:child_process";
import { lastValueFrom, toArray } from "rxjs";
import { afterAll, expect, test } from "vitest";
import { BicistreamError, replay } from "../../index.ts";
import { cleanUp, scratchFolder } from "../support/cli.ts";
import { readFolder } from "../support/core.ts";
import { times, trip, writeTrips } from "../support/trips.ts";

afterAll(cleanUp);

const file = writeTrips(scratchFolder(), [
  ...times(12, () => trip("2020-04-22T08:00Z", 1, 2)),
  trip("2020-04-22T13:00Z", 3, 3, { userType: 3 }),
]);

test("a replay emits results and alerts, writes its folder and resolves with the ledger", async () => {
  const out = scratchFolder();
  const { results, alerts, done } = replay([file], {
    filters: { userTypes: [1], from: "2020-04-22" },
    levels: { alertAt: 10 },
    out,
  });
  const [found, raised] = await Promise.all([results, alerts].map((values) => lastValueFrom(values.pipe(toArray()))));
  expect(found).toContainEqual(
    expect.objectContaining({ station: 1, size: "day", start: "2020-04-22", deficit: 12, unique_users: 12 }),
  );
  expect(raised.at(-1)).toMatchObject({
    station: "2",
    kind: "surplus",
    opened: "2020-04-22T10:00+02:00",
    state: "lapsed",
    peak: 12,
  });
  expect(await done).toEqual({ read: 13, counted: 12, filtered: 1, duplicates: 0, rejected: 0 });
  expect(JSON.parse(readFolder(out)["summary.json"]).complete).toBe(true);
});

test("a failure reaches the promise and the observables, with its code", async () => {
  const { results, done } = replay(["nowhere.json"]);
  await expect(lastValueFrom(results)).rejects.toBeInstanceOf(BicistreamError);
  await expect(done).rejects.toMatchObject({ code: "INPUT_MISSING" });
});

test("an option that is undefined has its default, and words are read as the command reads them", async () => {
  const many = writeTrips(
    scratchFolder(),
    times(20, () => trip("2020-07-22T08:00Z", 1, 2)),
  );
  const filters = { season: "Summer", userTypes: 1, origins: null, maxDurationS: Infinity };
  const { alerts, done } = replay([many], { levels: { alertAt: undefined }, filters, timeZone: undefined });
  expect(await lastValueFrom(alerts)).toMatchObject({ peak: 20 });
  expect(await done).toMatchObject({ counted: 20 });
});

test.each([
  [{ speed: Number.NaN }, /options.speed .* "max"/],
  [{ filters: { season: "monsoon" } }, /filters.season .* spring, summer/],
  [{ filters: { userTypes: [] } }, /filters.userTypes .* 2 occasional/],
  [{ filters: { ageRanges: [25] } }, /filters.ageRanges .* 3 \(19–26\)/],
  [{ filters: { origins: [1.5] } }, /filters.origins /],
  [{ filters: { districts: [] } }, /filters.districts /],
  [{ filters: { from: new Date(0) } }, /filters.from .* 2020-04-22/],
  [{ filters: { to: "2020-02-31" } }, /filters.to .* real date/],
  [{ filters: { maxStation: -1 } }, /filters.maxStation /],
  [{ filters: { minDurationS: Number.NaN } }, /filters.minDurationS /],
  [{ filters: { minDurationS: 9, maxDurationS: 1 } }, /is above/],
  [{ filters: { userType: [1] } }, /filters.userType .* userTypes, ageRanges/],
  [{ levels: { alertAt: 0 } }, /levels.alertAt .* from 1/],
  [{ levels: { lowAt: 9 } }, /must be above/],
  [{ windows: ["15m", "7m"] }, /options.windows .* must divide/],
  [{ windows: [15] }, /options.windows .* such as 15m/],
  [{ stations: [7] }, /options.stations /],
  [{ skip: [/rar/] }, /options.skip /],
  [{ strict: "no" }, /options.strict /],
  [{ timeZone: "Madrid" }, /Europe\/Madrid/],
  [{ out: "" }, /options.out /],
  [{ log: {} }, /options.log /],
  [{ signal: new AbortController() }, /options.signal /],
  [{ kafka: {} }, /options.kafka .* brokers/],
  [{ kafka: { brokers: ["127.0.0.1:99999"] } }, /kafka.brokers .* host:port/],
  [{ kafka: { name: "a b" } }, /kafka.name /],
  [{ kafka: { partitions: 0 } }, /kafka.partitions .* 1 to 256/],
  [{ kafka: { sasl: { mechanism: "plain", username: "me" } } }, /kafka.sasl .* password/],
])("%o is wrong usage, and the answer names the option", async (options, advice) => {
  await expect(replay([file], options).done).rejects.toMatchObject({
    code: "USAGE",
    message: expect.stringMatching(advice),
  });
});

test("strict makes a warning a failure, and the warnings are still given", async () => {
  const { warnings, done } = replay([writeTrips(scratchFolder(), [trip("2020-04-22T08:00Z", 1, 2), "{ bad"])], {
    strict: true,
  });
  await expect(done).rejects.toMatchObject({ code: "STRICT" });
  expect(await warnings).toMatchObject([{ code: "REJECTED_ROWS" }]);
});

test("a signal stops it", async () => {
  const stop = new AbortController();
  const { results, done } = replay([file], { speed: 1, signal: stop.signal });
  results.subscribe({ next: () => stop.abort(new Error("enough")), error() {} });
  await expect(done).rejects.toThrow("enough");
});

test("the example runs against the built package", () => {
  expect(execFileSync(process.execPath, ["examples/van-calls.js", file], { encoding: "utf8" })).toMatch(
    /^Station 1 needs bikes from 2020-04-22T10:00\+02:00\nBusiest: station 1 on 2020-04-22, 12 departures\n.*counted: 13/s,
  );
});
