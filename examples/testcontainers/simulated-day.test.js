import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";
import { replay } from "bicistream";
import { startKafka } from "./kafka.js";

/** `npm test` puts the command on the PATH. */
const bicistream = async (...args) => (await promisify(execFile)("bicistream", args, { maxBuffer: Infinity })).stdout;
const parseLines = (text) =>
  text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

test("a simulated day goes through Kafka", async (t) => {
  const folder = await mkdtemp(join(tmpdir(), "simulated-day-"));
  t.after(() => rm(folder, { recursive: true }));
  const kafka = await startKafka();
  t.after(() => kafka.stop());

  // The same seed always gives the same files.
  await bicistream("simulate", folder, "--days", "1", "--seed", "7");
  const file = join(folder, "trips.json");
  const trips = parseLines(await readFile(file, "utf8"));

  // A result is emitted again whenever it changes, so keep the last value for each key.
  const windows = new Map();
  const { results, done } = replay([file], { kafka: { brokers: [kafka.address], name: "day", partitions: 2 } });
  results.subscribe((result) => windows.set(`${result.station}/${result.size}/${result.start}`, result));
  const ledger = await done;

  await t.test("every trip is counted", () => {
    assert.deepEqual(ledger, { read: trips.length, counted: trips.length, filtered: 0, duplicates: 0, rejected: 0 });
  });

  await t.test("a station's day has the departures and the users that the file has", () => {
    const leaving = trips.filter((trip) => trip.idunplug_station === 43);
    const { departures, unique_users } = windows.get("43/day/2019-09-01");
    assert.equal(departures, leaving.length);
    assert.equal(unique_users, new Set(leaving.map((trip) => trip.user_day_code).filter(Boolean)).size);
  });

  // Your own consumer would take the place of `tail` here.
  await t.test("the topic day.results holds the same results", async () => {
    const records = parseLines(await bicistream("tail", "results", "--brokers", kafka.address, "--name", "day"));
    const deficits = (entries) => new Map(Array.from(entries, ([key, { deficit }]) => [key, deficit]));
    assert.deepEqual(deficits(records.map((record) => [record.key, record])), deficits(windows));
  });
});
