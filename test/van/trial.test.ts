import { expect, test } from "vitest";
import { spreadStarts } from "../../vans/files/trial-rides.ts";
import { compare } from "../../vans/trial/compare.ts";
import { LearningDispatcher } from "../../vans/trial/learning-dispatcher.ts";
import { Play } from "../../vans/trial/play.ts";
import { failed } from "../../vans/trial/rules.ts";
import { at, calendar, DAY, HILL, hillRides, trialOf } from "./town.ts";

const ride = (start, end, origin, destination) => ({ startMs: at(start), endMs: at(end), origin, destination });
const NOBODY = { nextStop: () => null, bikesToTake: () => 0 };
/** Three stations, each with one bike in two docks. */
const scoreOf = (...rides) => new Play(trialOf(["1", "2", "3"], 2, rides), 0, NOBODY).until(at(24)).score;

test("a rental at an empty station fails, and its bike never arrives", () => {
  expect(scoreOf(ride(8, 9, "1", "2"), ride(8.5, 9, "1", "2"))).toMatchObject({ trips: 2, noBike: 1, noDock: 0 });
});

test("a return at a full station fails, and the bike docks at the nearest with room", () => {
  const rides = [ride(8, 9, "1", "3"), ride(8, 9, "2", "3")];
  expect(scoreOf(...rides, ride(10, 11, "2", "1"))).toMatchObject({ noBike: 0, noDock: 1 });
  expect(scoreOf(...rides, ride(10, 11, "1", "2"))).toMatchObject({ noBike: 1, noDock: 1 });
});

test("within a second returns come before rentals, and the lower destination gets the last bike", () => {
  expect(scoreOf(ride(8, 9, "1", "1"), ride(9, 10, "1", "2")).noBike).toBe(0);
  const rivals = [ride(8, 9, "1", "3"), ride(8, 9, "1", "2")];
  expect(scoreOf(...rivals, ride(10, 11, "2", "1"), ride(10, 11, "2", "1")).noBike).toBe(1);
});

test("the two days before the split are played and not scored, and earlier ones are not played", () => {
  expect(scoreOf(ride(-40, -39, "1", "2"), ride(8, 9, "1", "3"))).toMatchObject({ trips: 1, noBike: 1 });
  expect(scoreOf(ride(-50, -49, "1", "2"), ride(8, 9, "1", "3"))).toMatchObject({ trips: 1, noBike: 0 });
});

test("a van takes its time to drive, park and load, and works from 06:00 to 22:00", () => {
  const shuttle = {
    nextStop: (_, { vans: [van] }) => ({ station: van.station === "1" ? "2" : "1", bikes: 0 }),
    bikesToTake: (_, __, { vans: [van] }) => (van.load > 0 ? -2 : 2),
  };
  const trial = trialOf(["1", "2"], 1000, []);
  const { log, score } = new Play(trial, 1, shuttle).until(at(24));
  const today = log.filter(({ timeMs }) => timeMs > at(0));
  // 174 s of driving and 180 s of parking, then 60 s for two bikes: 139 such stops fit into 16 hours.
  expect(today.map(({ timeMs }) => (timeMs - at(6)) / 1000)).toEqual(
    Array.from({ length: 139 }, (_, n) => 354 + 414 * n),
  );
  expect(score).toMatchObject({ bikesMoved: 140, vanKm: expect.closeTo(139 * 0.72277, 2) });
  expect(() => new Play(trial, 1, { ...shuttle, bikesToTake: () => 21 }).until(at(24))).toThrow("cannot hold 21");
});

test("on a hill, our policy beats the tuned threshold rule, which beats no vans", async () => {
  const trial = trialOf(HILL, 8, hillRides(), { to: DAY + 2 });
  const { entries, log } = await compare(trial, 1, { pause: async () => {}, scored: () => {} });
  const [none, rule, ours] = entries.map(failed);
  expect(entries.map(({ policy, vans }) => `${policy} ${vans}`)).toEqual(["none 0", "threshold 1", "bicistream 1"]);
  expect([ours < rule, rule < none]).toEqual([true, true]);
  expect(log.reduce((sum, { timeMs, bikes }) => sum + (timeMs > at(0) && bikes > 0 ? bikes : 0), 0)).toBe(
    entries[2].bikesMoved,
  );
});

test.each([
  ["before the split", at(12.3, DAY - 1)],
  ["after the split", at(12.3)],
])("nothing that happens after an instant %s changes an earlier stop", (_, cutMs) => {
  const logOf = (rides) => {
    const trial = trialOf(HILL, 8, rides);
    return new Play(trial, 2, new LearningDispatcher(trial)).until(at(18)).log;
  };
  const rides = hillRides();
  // Later rides are cut off, and those under way end somewhere else, at another time.
  const changed = rides
    .filter(({ startMs }) => startMs < cutMs)
    .map((ride) => (ride.endMs < cutMs ? ride : { ...ride, destination: "C", endMs: ride.endMs + 600_000 }));
  const [whole, cut] = [rides, changed].map(logOf);
  const earlier = (log) => log.filter(({ timeMs }) => timeMs < cutMs);
  expect(earlier(cut)).toEqual(earlier(whole));
  expect(earlier(whole).length).toBeGreaterThan(30);
  expect(cut).not.toEqual(whole);
});

test("our policy learns nothing from a date that has only the first hours of its trips", () => {
  const isOn = (day) => (ride) => [ride.startMs, ride.endMs].some((timeMs) => calendar.at(timeMs).day === day);
  const lacking = hillRides().filter((ride) => !isOn(DAY - 5)(ride));
  const early = hillRides().filter(({ startMs }) => startMs >= at(0, DAY - 5) && startMs < at(2, DAY - 5));
  const [without, withEarly] = [lacking, [...lacking, ...early].sort((a, b) => a.startMs - b.startMs)].map((rides) => {
    const trial = trialOf(HILL, 10, rides);
    return new Play(trial, 1, new LearningDispatcher(trial)).until(at(18)).log;
  });
  expect(without.length).toBeGreaterThan(10);
  expect(withEarly).toEqual(without);
});

test("hourly starts are spread over their hour by the seed alone", () => {
  const rides = Array.from({ length: 600 }, (_, n) => ride(8 + (n % 2), 10, String(n), "1"));
  const spread = spreadStarts(rides, 1);
  const early = spread.filter(({ endMs, startMs }) => endMs - startMs === at(10) - at(8));
  expect(early.every(({ startMs }) => startMs >= at(8) && startMs < at(9) && startMs % 1000 === 0)).toBe(true);
  expect(new Set(early.map(({ startMs }) => Math.floor(startMs / 300_000))).size).toBe(12);
  expect(spreadStarts(rides.filter(({ startMs }) => startMs < at(9)).reverse(), 1)).toEqual(early);
  expect(spreadStarts(rides, 2)).not.toEqual(spread);
});
