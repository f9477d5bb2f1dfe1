import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, it, onTestFinished, vi } from "vitest";
import { HOUR_MS } from "../../domain/calendar.ts";
import { at, City } from "../monitor/city.ts";
import { cleanUp, scratchFolder } from "../support/cli.ts";
import { driverAt, noon, serveVans, stationsIn } from "./town.ts";

afterAll(cleanUp);

it("takes bikes from the full station to the empty one", async () => {
  const vans = await serveVans(noon());
  const first = await vans.nextStop();
  expect(first).toMatchObject({ station: "2", name: "Colón", found: 24 });
  expect(first.bikes).toBeGreaterThan(0);
  await vans.post("done", { stop: first.id });
  expect(await vans.van()).toMatchObject({ load: first.bikes, at: { station: "2" }, heading: null });
  const second = await vans.nextStop();
  expect([second.station, Math.sign(second.bikes)]).toEqual(["1", -1]);
});

it("keeps a driver's stop when the stock turns round, and says when its station closes", async () => {
  const city = noon();
  const vans = await serveVans(city);
  const stop = await vans.nextStop();
  city.read("06-03 12:02", "1", 24).read("06-03 12:02", "2", 0, 0, true).tick("06-03 12:02");
  await vans.when((fleet) => fleet.vans[0].headingInDoubt);
  expect(await vans.nextStop()).toEqual(stop);
});

it("changes nothing for a repeated, stale or impossible report", async () => {
  const vans = await serveVans(noon());
  const first = await vans.nextStop();
  for (const bikes of [21, -1, 1.5, "3"]) expect((await vans.post("done", { stop: first.id, bikes })).status).toBe(400);
  await vans.post("done", { stop: first.id, bikes: 7 });
  const second = await vans.nextStop();
  expect((await vans.post("done", { stop: first.id, bikes: 9 })).status).toBe(200);
  expect((await vans.post("skip", { stop: first.id })).status).toBe(200);
  expect((await vans.post("done", { stop: "another" })).status).toBe(409);
  expect(await vans.van()).toMatchObject({ load: 7, heading: second });
  await vans.post("done", { stop: second.id, bikes: -2 });
  expect((await vans.post("done", { stop: first.id })).status).toBe(409);
  expect((await vans.van()).load).toBe(5);
  expect((await driverAt(vans.url, 2).post("next")).status).toBe(404);
});

it("sends no van to a finished stop until a reading shows it", async () => {
  const city = noon();
  const vans = await serveVans(city, { vans: 2 });
  const stop = await vans.nextStop();
  await vans.post("done", { stop: stop.id, bikes: 2 });
  expect(stationsIn(await vans.when(() => true))).not.toContain("2");

  city.read("06-03 12:01", "2", 24).read("06-03 12:01", "3", 24).tick("06-03 12:01");
  const lagging = await vans.when((fleet) =>
    fleet.vans.some(({ planned }) => planned.some(({ found }) => found === 24)),
  );
  expect(stationsIn(lagging)).not.toContain("2");
  city.read("06-03 12:02", "2", 22).tick("06-03 12:02");
  await vans.when((fleet) => stationsIn(fleet).includes("2"));
});

it("keeps a van from a skipped station for an hour", async () => {
  const city = noon();
  const vans = await serveVans(city);
  await vans.post("skip", { stop: (await vans.nextStop()).id });
  expect(stationsIn(await vans.when(() => true))).not.toContain("2");
  expect(await vans.van()).toMatchObject({ load: 0, at: { station: "3" } });
  city.tick("06-03 13:01");
  await vans.when((fleet) => stationsIn(fleet).includes("2"));
});

it("lets a stop lapse that was given the evening before", async () => {
  const vans = await serveVans(noon());
  const stop = await vans.nextStop();
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 8 * HOUR_MS });
  onTestFinished(() => vi.useRealTimers());
  expect((await vans.post("done", { stop: stop.id })).status).toBe(409);
  const next = await vans.nextStop();
  expect([next.station, next.id === stop.id]).toEqual(["2", false]);
});

it("sends no van to a closed, silent, retired or stale station, or one that takes no returns", async () => {
  const city = new City();
  const timeMs = at("06-03 12:00");
  for (const id of "12345678") city.name(id, `Station ${id}`);
  city.read("06-03 09:00", "4", 24);
  for (const id of "56") city.read("06-03 11:59", id, 24);
  city.send({ kind: "absence", station: "5", timeMs, reason: "silent" });
  city.send({ kind: "absence", station: "6", timeMs, reason: "retired" });
  city.send({ kind: "reading", station: "7", timeMs, bikes: 0, freeDocks: 24, closed: false, refusesReturns: true });
  city.read(timeMs, "8", 24, 0, true).read(timeMs, "1", 0).read(timeMs, "2", 24).tick(timeMs);
  const fleet = await (await serveVans(city, { vans: 6 })).when(() => true);
  expect(new Set(stationsIn(fleet))).toEqual(new Set(["1", "2"]));
});

it.each([
  ["no_stock", () => new City().name("3", "Atocha").ride("06-03 08:00", 1, 2).tick("06-03 12:00"), {}],
  ["stale_stock", () => noon().tick("06-03 15:00"), {}],
  ["off_shift", () => noon("06-03 23:00"), {}],
  ["trouble", noon, { depot: "99" }],
])("gives no stop in the state %s", async (state, makeCity, options) => {
  const vans = await serveVans(makeCity(), options);
  const fleet = await vans.when(() => true);
  expect(fleet.state).toBe(state);
  expect((await vans.post("next")).body.vans[0].heading).toBeNull();
  if (state === "trouble") expect(fleet.trouble).toContain("--depot 99");
  if (state === "off_shift") expect(fleet.vans[0].planned[0].timeMs).toBeGreaterThan(at("06-04 06:00"));
});

it("drives by the road table, and holds as many bikes as it is told", async () => {
  const distances = join(scratchFolder(), "roads.json");
  writeFileSync(distances, JSON.stringify({ durations: [0, 1, 2].map(() => [1200, 1200, 1200]) }));
  const stop = await (await serveVans(noon(), { distances, van: 3 })).nextStop();
  expect(stop).toMatchObject({ bikes: 3, timeMs: at("06-03 12:23") });
});

it("keeps the vans when the totals are built anew, and takes reports before they are", async () => {
  const before = await serveVans(noon());
  await before.post("load", { load: 2 });
  const stop = await before.nextStop();
  await before.close();
  const after = await serveVans(new City(), { vanState: before.vanState });
  expect(await after.van()).toMatchObject({ load: 2, heading: stop });
  await after.post("done", { stop: stop.id });
  expect((await after.van()).load).toBe(2 + stop.bikes);
});

it("takes no load that it could not keep, before it knows whose vans these are", async () => {
  expect((await (await serveVans(new City())).post("load", { load: 2 })).status).toBe(409);
});

it("keeps the vans of simulated data apart from the real ones", async () => {
  const city = noon();
  const vans = await serveVans(city);
  await vans.post("load", { load: 5 });
  for (const [simulated, load] of [
    [true, 0],
    [false, 5],
  ]) {
    city.changes.next(Object.assign(city.totals, { simulated }));
    expect((await vans.van()).load).toBe(load);
  }
});

it("has none of this without --vans", async () => {
  const { url } = await noon().serve();
  for (const path of ["/api/vans", "/driver", "/driver-files/main.js"])
    expect((await fetch(url + path)).status).toBe(404);
});
