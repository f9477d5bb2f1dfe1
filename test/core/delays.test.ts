import { expect, test } from "vitest";
import { logMend } from "../../control/proof/mends.ts";
import { openContext } from "../../pipeline/context.ts";
import { DelayMeter } from "../../pipeline/transports/delays.ts";
import { core, lastTick, tick } from "../support/core.ts";
import { trip } from "../support/trips.ts";

/** Takes a sighting every second, and gives the last delays by stage. */
function after(seconds: number, sightingAt) {
  const meter = new DelayMeter();
  const calm = { partitions: [{ readTo: 5, end: 5 }], replays: [], folded: 0, unfolded: 0 };
  const all = Array.from({ length: seconds + 1 }, (_, second) =>
    meter.delaysAt({ ...calm, nowMs: 1000 * second, ...sightingAt(second) }),
  );
  return Object.fromEntries(
    all.at(-1).map(({ stage, trouble, records, seconds }) => [stage, [records, seconds, trouble?.kind]]),
  );
}

test("slow processors are behind by the age of their oldest record, and are not stuck", () => {
  const { processors } = after(60, (second) => ({ partitions: [{ readTo: 5 * second, end: 10 * second }] }));
  expect(processors).toEqual([300, 29, undefined]);
});

test("one partition that nobody reads is enough, but an idle one is not", () => {
  const sightingAt = (second) => ({
    partitions: [
      { readTo: second, end: second },
      { readTo: 0, end: second < 100 ? 0 : 7 },
    ],
  });
  expect(after(110, sightingAt).processors).toEqual([7, 10, undefined]);
  expect(after(115, sightingAt).processors).toEqual([7, 15, "processors_stuck"]);
});

test("a sink that catches up is the stage that is behind", () => {
  expect(after(4, (second) => ({ folded: second, unfolded: 10 - second })).sink).toEqual([6, 4, undefined]);
});

test.each([
  [false, "pending", 0, "replay_stopped"],
  [false, "pending", 1, undefined],
  [true, "missing", 0, "replay_stopped"],
  [true, "proven", 0, undefined],
])("a replay with ended %s and proof %s that publishes %i records a second: %s", (ended, proof, rate, kind) => {
  const replays = [{ record: { ended, published: 1, files: [{ name: "a" }] }, proof }];
  const { producer } = after(40, (second) => ({
    replays,
    partitions: [{ readTo: rate * second, end: rate * second }],
  }));
  expect(producer).toEqual([0, kind ? 40 : 0, kind]);
});

test("a producer that sends movements but no ticks is named", () => {
  const { totals } = core();
  totals.fold({ partition: 0, offset: 1, panes: [{ kind: "ledger", counted: 1, filtered: 0, duplicates: 0 }] });
  expect(after(120, () => ({ totals })).producer[2]).toBe("no_ticks");
  expect(after(120, () => ({ totals: core().feed(trip(0, 1, 2), lastTick()) })).producer[2]).toBeUndefined();
});

test("a live source that has fallen silent is named, unless its records wait for the processors", () => {
  const totals = core().feed(tick(0, { replay: null, closesAll: true }));
  expect(after(1, () => ({ totals })).producer[2]).toBe("feed_silent");
  expect(after(1, () => ({ totals, partitions: [{ readTo: 0, end: 1 }] })).producer[2]).toBeUndefined();
});

test("each mend that a stage logs is counted, and still logged", () => {
  const warnings = [];
  const given = { debug() {}, info() {}, error() {}, warn: (...parts) => warnings.push(parts.at(-1)) };
  const { log, vitals } = openContext({ log: given, signal: new AbortController().signal }, "a");
  logMend(log, "gap", { topic: "t", partition: 0 }, "mending.");
  log.warn("Something else.");
  expect([vitals.mends.gap, vitals.mends.repeat, warnings]).toEqual([
    1,
    0,
    ["t, partition 0: mending.", "Something else."],
  ]);
});
