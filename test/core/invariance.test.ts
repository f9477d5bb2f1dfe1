import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Coverage } from "../../control/proof/coverage.ts";
import { Outbox } from "../../kafka/outbox.ts";
import { Processor } from "../../processors/processor.ts";
import { SpanRouter } from "../../producers/kafka/span-router.ts";
import { Intake } from "../../producers/replay/intake.ts";
import { asRead, inOrder } from "../../producers/replay/timeline.ts";
import { eventReader } from "../../schemas/events.ts";
import { encodeEmission, paneReader } from "../../schemas/panes.ts";
import { calendar, filesOf, newTotals, play, resultsOf, sourceOf, unpack } from "../support/core.ts";
import { naiveFiles } from "../support/naive.ts";
import { seeded, someTrips, times } from "../support/trips.ts";

const levels = { alertAt: 3 };
const [events, panes] = [eventReader(), paneReader()];

/** Counts through the producer's records, a processor for each partition, and panes that are folded in any order. */
function throughRecords(batches, partitions, random) {
  const totals = newTotals({ partitions, levels });
  const router = new SpanRouter(
    { name: "movements", partitions },
    "replay",
    times(partitions, () => new Coverage("")),
  );
  const route = (batch) => {
    const outbox = new Outbox();
    router.route(batch, outbox);
    return outbox;
  };
  const lanes = times(partitions, () => ({
    processor: new Processor(totals.settings, calendar),
    offset: 0,
    emissions: [],
  }));
  for (const [, partition, records] of batches.flatMap((batch) => unpack(route(batch)))) {
    const lane = lanes[partition];
    for (const { value } of records) {
      const offset = lane.offset++;
      const caused = lane.processor.handle(events.read(value));
      if (!caused) continue;
      const decoded = Array.from(
        encodeEmission({ partition, offset, panes: caused }),
        (bytes) => panes.read(Buffer.from(bytes)).pane,
      );
      lane.emissions.push({ partition, offset, panes: decoded });
    }
  }
  for (const lane of random.shuffled(lanes.flatMap((lane) => lane.emissions.map(() => lane)))) {
    totals.fold(lane.emissions.shift());
    // Reading the totals part-way must not leave outdated values in a cache.
    if (random.chance(0.02)) filesOf(totals);
  }
  return filesOf(totals);
}

describe.each([
  ["the day when clocks go back", "2019-10-25T20:00Z"],
  ["the day when clocks go forward", "2020-03-27T20:00Z"],
  ["the turn of a year", "2019-12-30T12:00Z"],
])("around %s", (_, from) => {
  test("speed, batch size, row order and partition count never change a result", async () => {
    const choices = fc.record({
      seed: fc.nat(100_000),
      speed: fc.constantFrom(Infinity, 20_000, 90_000, 1e7),
      batchSize: fc.integer({ min: 1, max: 300 }),
      chunk: fc.integer({ min: 1, max: 200 }),
      shuffle: fc.boolean(),
      mostHeld: fc.constantFrom(null, 1, 30, 10_000),
      partitions: fc.integer({ min: 1, max: 7 }),
    });
    const property = fc.asyncProperty(choices, async ({ seed, shuffle, chunk, mostHeld, partitions, ...pacing }) => {
      const random = seeded(seed);
      const rows = someTrips(seed, { from, count: 150 });
      const sources = [sourceOf(shuffle ? random.shuffled(rows) : rows, { chunk })];
      const timeline = mostHeld === null ? asRead(sources, new Intake()) : inOrder(sources, new Intake(), mostHeld);
      const files = throughRecords(await play(timeline, pacing), partitions, random);

      const naive = naiveFiles(rows, levels.alertAt);
      expect(files).toMatchObject(naive);
      expect(Object.keys(files).filter((name) => name.startsWith("station-") && !(name in naive))).toEqual([]);
      expect(files).toEqual(resultsOf(rows, { levels }));
    });
    await fc.assert(property, { seed: 2019, numRuns: 25 });
  });
});
