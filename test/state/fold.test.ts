import { expect, test } from "vitest";
import { newTotals } from "../support/core.ts";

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
