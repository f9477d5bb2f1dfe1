import { expect, test } from "vitest";
import { core, filesOf, lastTick, newTotals, settingsWith } from "../support/core.ts";
import { reading, trip } from "../support/trips.ts";

test("an emission that is not newer than its partition's last one is not folded", () => {
  const totals = newTotals({ partitions: 2 });
  const fold = (partition, offset, counted) =>
    totals.fold({ partition, offset, panes: [{ kind: "ledger", counted, filtered: 0, duplicates: 0 }] });
  fold(0, 5, 1);
  fold(0, 5, 10);
  fold(0, 4, 100);
  fold(1, 4, 1000);
  fold(0, 6, 10_000);
  expect([totals.ledger.counted, totals.version]).toEqual([11_001, 3]);
});

test("a feed has tables of trips only if somebody adds a trip to it", () => {
  const system = { id: "test_bikes", name: "Test Bikes", timeZone: "Europe/Madrid", credit: null, licence: null };
  const { feed } = core({ settings: { ...settingsWith(), system } });
  const tables = (row) => Object.keys(filesOf(feed(row, lastTick()))).filter((name) => name.startsWith("tables/"));
  expect(tables(reading(Date.parse("2020-04-22T08:00Z"), "1", 3, 8))).toEqual([
    "tables/stations.csv",
    "tables/service.csv",
  ]);
  expect(tables(trip("2020-04-22T08:00Z", 1, 2))).toHaveLength(16);
});
