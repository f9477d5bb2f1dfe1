import { expect, test } from "vitest";
import { replacementId } from "../../control/replacements.ts";
import { factsOf } from "../support/core.ts";
import { HOUR, reading, seeded, someTrips, times } from "../support/trips.ts";
import { expectState, expectStories, stateOf } from "./checks.ts";
import { FROM } from "./stages.ts";
import { World } from "./world.ts";

const PERIODS = 3;

/** One version of a period's files. Its versions share most trips, and its long trips arrive in the later periods. */
function factsIn(period: number, version: number) {
  const [random, fromMs] = [seeded(100 * period + version), FROM + 24 * period * HOUR];
  const trips = someTrips(period, { count: 14, from: new Date(fromMs).toISOString(), hours: 12, stations: 4 });
  const kept = trips
    .filter(() => random.chance(0.8))
    .map((trip) => (random.chance(0.1) ? { ...trip, origin: 5 } : trip));
  const stock = times(3, (i) => reading(fromMs + i * HOUR, "1", random.below(3), random.below(3)));
  const rejection = {
    kind: "rejection",
    what: "trip",
    file: `${period}`,
    line: random.below(2),
    reason: "bad",
    text: "",
  };
  return factsOf([...kept, ...stock, rejection]);
}

/** Commands that each give one or two periods. Some are never finished, and a later one takes their place. */
function scriptFor(seed: number) {
  const random = seeded(seed);
  const script = [];
  const standing = () => script.filter(({ id }) => !script.some(({ replaces }) => replaces.includes(id)));
  const add = (wanted: number[], isAbandoned: boolean) => {
    const replaced = standing().filter(({ periods }) => periods.some((period) => wanted.includes(period)));
    const periods = [...new Set([...wanted, ...replaced.flatMap((replay) => replay.periods)])];
    const replaces = replaced.flatMap((replay) => [replay.id, ...replay.replaces]);
    const id = replaces.length > 0 ? replacementId(String(script.length)) : `${script.length}`;
    script.push({
      id,
      periods,
      replaces,
      isAbandoned,
      facts: periods.flatMap((period) => factsIn(period, random.below(3))),
    });
  };
  for (let left = 3 + random.below(3); left > 0; left--)
    add(
      times(random.chance(0.2) ? 2 : 1, () => random.below(PERIODS)),
      random.chance(0.2),
    );
  for (const { periods } of standing().filter(({ isAbandoned }) => isAbandoned)) add(periods, false);
  return { script, final: standing().flatMap(({ facts }) => facts) };
}

const rowsIn = (facts) => facts.filter(({ kind }) => ["departure", "duplicates", "rejection"].includes(kind)).length;

test.each([
  ["crashes", 150, false],
  ["crashes, on a broker that loses and damages records,", 100, true],
])("any sequence of replays, replacements and %s ends as one replay of the final files", async (_, count, betrays) => {
  const struck = new Set();
  for (let seed = 0; seed < count; seed++) {
    const { script, final } = scriptFor(seed);
    const once = await new World([{ id: "once", facts: final }], {}).run();
    const world = new World(script, { seed, odds: 0.02, betrays });
    // Complete results hold whole replays, and never a replay beside one that it replaces.
    world.onShown = ({ clock, ledger, replays }) => {
      const shown = script.filter(({ id }) => clock.hasEnded(id));
      expect(replays.filter(({ id }) => replays.some(({ replaces }) => replaces.includes(id)))).toEqual([]);
      if (clock.complete) expect(ledger.read).toBe(rowsIn(shown.flatMap(({ facts }) => facts)));
    };
    await world.run().catch((cause) => Promise.reject(new Error(`seed ${seed}`, { cause })));
    expectState(world, stateOf(once), seed);
    expectStories(world, seed);
    for (const fault of world.struck) struck.add(fault);
    for (const { disk } of [world, once]) disk.remove();
  }
  expect([...struck]).toEqual(
    expect.arrayContaining(["the fold starts over after OtherReplays", "dies during publish"]),
  );
});
