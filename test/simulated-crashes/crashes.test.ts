import { expect, test } from "vitest";
import { factsOf, filesOf, rowsOf } from "../support/core.ts";
import { naiveFiles, naiveWindows } from "../support/naive.ts";
import { HOUR, reading, seeded, someTrips, times } from "../support/trips.ts";
import { expectState, expectStories, stateOf } from "./checks.ts";
import { FROM, levels, settings } from "./stages.ts";
import { World } from "./world.ts";

const INPUTS = 10;
const SCHEDULES_EACH = 25;
const TRIPS = 24;

/** Trips, readings and a bad row, some of them late. */
function inputFor(seed) {
  const random = seeded(seed);
  const trips = someTrips(seed, { count: TRIPS, from: new Date(FROM).toISOString(), hours: 12, stations: 4 });
  const stock = times(6, (i) => reading(FROM + i * HOUR, "1", random.below(3), random.below(3)));
  const rejection = { kind: "rejection", what: "trip", file: "rows", line: 3, reason: "bad", text: "" };
  return {
    trips,
    facts: factsOf([...(seed % 2 ? random.shuffled(trips) : trips), ...random.shuffled(stock), rejection]),
  };
}

/** Returns the faults that struck. */
async function expectUndisturbedResults(betrays: boolean) {
  const struck = new Set();
  for (let input = 0; input < INPUTS; input++) {
    const { trips, facts } = inputFor(input);
    const script = [{ id: "replay", facts }];
    const undisturbed = await new World(script, {}).run();
    expect(filesOf(undisturbed.follower.totals)).toMatchObject(naiveFiles(trips, levels.alertAt));
    const windows = naiveWindows(trips, settings.windows);
    expect(filesOf(undisturbed.follower.totals)).toMatchObject(windows);
    // The one more key is the watermark.
    expect(undisturbed.outputs.windows.size).toBe(Object.values(windows).flatMap(rowsOf).length + 1);
    expect(undisturbed.follower.totals.clock.complete).toBe(true);
    expect(undisturbed.outputs.rejected.size).toBe(2);
    const [state, all] = [stateOf(undisturbed), undisturbed.follower.totals.ledger.read];

    for (let schedule = 0; schedule < SCHEDULES_EACH; schedule++) {
      const seed = input * SCHEDULES_EACH + schedule;
      const world = new World(script, { seed, odds: 0.04, betrays });
      world.onShown = (totals) => {
        const { read } = totals.ledger;
        if (read > all || (totals.clock.complete && read < all)) throw new Error(`It counted ${read} of ${all} rows`);
      };
      await world.run().catch((cause) => Promise.reject(new Error(`seed ${seed}`, { cause })));
      expectState(world, state, seed);
      expectStories(world, seed);
      for (const fault of world.struck) struck.add(fault);
      world.disk.remove();
    }
    undisturbed.disk.remove();
  }
  return [...struck];
}

test("250 schedules of crashes, freezes and lost replies end as the undisturbed run does", async () => {
  const processorSteps = [
    "fence",
    "read checkpoint",
    "read movements",
    "send panes",
    "send checkpoint",
    "commit",
    "read back",
  ];
  const otherSteps = ["audit", "send movements", "read outputs", "read panes", "publish", "commit offsets"];
  expect(await expectUndisturbedResults(false)).toEqual(
    expect.arrayContaining([
      ...[...processorSteps, ...otherSteps].flatMap((step) => [`dies before ${step}`, `dies after ${step}`]),
      ...processorSteps.map((step) => `freezes before ${step}`),
      "loses the reply to commit",
      "dies during publish",
      "the sink goes on from its store",
    ]),
  );
});

test("so do 250 in which the broker also loses, repeats, cuts and damages committed spans", async () => {
  const harms = [
    "loses a commit of",
    "commits an abort of",
    "cuts the tail of",
    "damages a batch of",
    "repeats records of",
  ];
  expect(await expectUndisturbedResults(true)).toEqual(
    expect.arrayContaining([
      ...harms.flatMap((harm) => [`${harm} movements`, `${harm} panes`]),
      "cuts the tail of the offsets",
      "cuts the power",
      "the fold starts over after LostTail",
      "the fold starts over after StaleFold",
    ]),
  );
});
