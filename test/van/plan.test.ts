import { expect, test } from "vitest";
import { meanDeficits, planVans } from "../../vans/plan/plan.ts";
import { loadTransport } from "../../vans/plan/transport.ts";

const transport = await loadTransport();
const table = (names, rows) => ({ columns: names.map((name) => ({ name })), rows });

test("mean deficits are per day of their type, with halves rounded away from zero", () => {
  const deficits = table(
    ["day_type", "station", "band", "on_days"],
    [
      ["weekday", 1, 2, 10],
      ["weekday", 2, 0, 1],
      ["weekday", 2, 1, 4],
      ["weekday", 2, 2, -10],
      ["weekend", 1, 2, -7],
    ],
  );
  const days = { weekday: 4, weekend: 1 };
  expect(
    meanDeficits(deficits, days).map((band) => [band.dayType, band.band, Object.fromEntries(band.deficits)]),
  ).toEqual([
    ["weekday", 1, { 2: 1 }],
    ["weekday", 2, { 1: 3, 2: -3 }],
    ["weekend", 2, { 1: -7 }],
  ]);
});

test("a plan accounts for every bike and names the stations without a place", () => {
  const north = (degrees) => ({ place: { latitude: 40 + degrees, longitude: -3.7 } });
  const stations = new Map(
    Object.entries({ 1: north(0), 2: north(0.01), 10: north(0.02), 4: north(1), 5: { place: null } }),
  );
  const deficits = new Map(Object.entries({ 1: -30, 2: 21, 10: 4, 4: 3, 5: 2, 11: -1 }));
  const plan = planVans([{ dayType: "weekday", band: 1, deficits }], stations, transport, { maxKm: 5, vanBikes: 10 });
  expect(plan.moves).toMatchObject([
    { dayType: "weekday", band: 1, origin: "1", destination: "2", bikes: 21 },
    { origin: "1", destination: "10", bikes: 4 },
  ]);
  expect(plan.bands).toMatchObject([
    { bikes: 25, bikeKm: expect.closeTo(29 * 1.112), vanLoads: 4, sharedLoads: 3, unmet: 3, leftOver: 5 },
  ]);
  expect(plan.unplaced).toEqual(["5", "11"]);
});
