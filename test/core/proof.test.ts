import { expect, test } from "vitest";
import { Coverage } from "../../control/proof/coverage.ts";
import { freshIn, movementSpans } from "../../control/proof/span.ts";
import { BEGINNING, toCheckpoint, toCommitted } from "../../control/standing.ts";
import { Outbox } from "../../kafka/outbox.ts";
import { SpanRouter } from "../../producers/kafka/span-router.ts";
import { recordsIn } from "../simulated-crashes/log.ts";
import { columnsOf, lastTick, tick } from "../support/core.ts";
import { times, trip } from "../support/trips.ts";

/** Two spans of two movements and a tick each. */
function recordsOf(firstOrigin: number) {
  const router = new SpanRouter({ name: "movements", partitions: 1 }, "replay", [new Coverage("")]);
  const outbox = new Outbox();
  router.route({ facts: columnsOf([trip("2020-04-22T08:00Z", firstOrigin, 2)]), tick: tick(1) }, outbox);
  router.route({ facts: columnsOf([trip("2020-04-22T09:00Z", 3, 4)]), tick: lastTick() }, outbox);
  return recordsIn(outbox, "movements", 0);
}

function coverageOf(records) {
  const [spans, coverage] = [movementSpans(), new Coverage("movements, partition 0")];
  for (const span of records.map((record) => spans.add(record))) if (span) coverage.add(freshIn(span, coverage).part);
  return coverage;
}

test("a span with as many records as were sent, but another one among them, is a gap", () => {
  expect(coverageOf(recordsOf(1)).isProven("replay")).toBe(true);
  expect(coverageOf(recordsOf(1).with(0, recordsOf(9)[0])).gaps("replay")).toEqual([[0, 2, null, 0]]);
});

test("sound spans of two runs that read the files differently are refused as a whole", () => {
  const mixed = [...recordsOf(9).slice(0, 3), ...recordsOf(1).slice(3)];
  expect(() => coverageOf(mixed)).toThrow(/movements, partition 0 are as many as were sent, but not the same/);
});

test("a checkpoint of a thousand replays fits an offset's metadata, and is void once their list is lost", async () => {
  const records = [];
  const control = { declare: async (record) => void records.push(record), declared: async () => records };
  const coverage = { proven: times(1000, (i) => String(i).padStart(16, "0")), parts: [] };
  const checkpoint = { ...BEGINNING, resume: 7, panes: { ...BEGINNING.panes, coverage } };
  const committed = await toCommitted(0, checkpoint, control);
  expect(committed.metadata.length).toBeLessThan(4096);
  expect(await toCheckpoint(committed, control)).toEqual(checkpoint);
  records.pop();
  expect(await toCheckpoint(committed, control)).toEqual(BEGINNING);
});
