import { expect, test } from "vitest";
import { router } from "../../producers/kafka/router.ts";
import { factsOf, filesOf, lastTick, tick, unpack } from "../support/core.ts";
import { naiveFiles } from "../support/naive.ts";
import { HOUR, reading, seeded, someTrips, times } from "../support/trips.ts";
import { levels, World } from "./world.ts";

const INPUTS = 20;
const SCHEDULES_EACH = 50;
const PARTITIONS = 2;
const FROM = Date.parse("2019-10-26T16:00Z");

/** Trips, readings and a bad row, some of them late, with ticks at any time and a record that is not ours. */
function inputFor(seed) {
  const random = seeded(seed);
  const trips = someTrips(seed, { count: 24, from: new Date(FROM).toISOString(), hours: 12, stations: 4 });
  const stock = times(6, (i) => reading(FROM + i * HOUR, "1", random.below(3), random.below(3)));
  const rejection = { kind: "rejection", what: "trip", file: "rows", line: 3, reason: "bad", text: "" };
  const facts = factsOf([...(seed % 2 ? random.shuffled(trips) : trips), ...random.shuffled(stock), rejection]);
  const route = router({ name: "movements", partitions: PARTITIONS });
  const movements = times(PARTITIONS, () => []);
  while (facts.length > 0) {
    const some = facts.splice(0, 1 + random.below(16));
    const next =
      facts.length > 0 ? tick(FROM + random.below(16) * HOUR, { closesAll: random.chance(0.25) }) : lastTick();
    for (const [, partition, records] of unpack(route({ facts: some, tick: next })))
      movements[partition].push(...records.map(({ value }) => value));
  }
  movements[1].splice(5, 0, Buffer.from("not ours"));
  return { trips, movements };
}

const hex = (values) => [...values].map((value) => value.toString("hex")).join();
const stateOf = ({ totals, outputs }) =>
  JSON.stringify([
    filesOf(totals),
    Object.values(outputs).map((topic) => [...topic].map(([key, value]) => key + hex([value])).sort()),
  ]);
const panesOf = ({ partitions }) => partitions.map(({ panes }) => hex(panes)).join("\n");

test("1,000 schedules of crashes, freezes and lost replies end as the undisturbed run does", async () => {
  const struck = new Set();
  for (let input = 0; input < INPUTS; input++) {
    const { trips, movements } = inputFor(input);
    const undisturbed = await new World(movements, {}).run();
    expect(filesOf(undisturbed.totals)).toMatchObject(naiveFiles(trips, levels.alertAt));
    expect(undisturbed.outputs.rejected.size).toBe(2);
    const [state, panes] = [stateOf(undisturbed), panesOf(undisturbed)];

    for (let schedule = 0; schedule < SCHEDULES_EACH; schedule++) {
      const seed = input * SCHEDULES_EACH + schedule;
      const expires = schedule % 4 === 0;
      const world = await new World(movements, { seed, odds: 0.06, expires }).run();
      if (stateOf(world) !== state) expect(JSON.parse(stateOf(world)), `seed ${seed}`).toEqual(JSON.parse(state));
      // Only offsets that expired may cause a pane to be sent twice.
      if (!expires) expect(panesOf(world) === panes, `seed ${seed} changed the panes`).toBe(true);
      for (const fault of world.struck) struck.add(fault);
    }
  }

  const processorSteps = ["fence", "read checkpoint", "read movements", "send panes", "send checkpoint", "commit"];
  const sinkSteps = ["read offsets", "read panes", "publish", "commit offsets"];
  expect([...struck]).toEqual(
    expect.arrayContaining([
      ...[...processorSteps, ...sinkSteps].flatMap((step) => [`dies before ${step}`, `dies after ${step}`]),
      ...processorSteps.map((step) => `freezes before ${step}`),
      "loses the reply to commit",
      "dies during publish",
    ]),
  );
});
