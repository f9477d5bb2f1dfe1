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
