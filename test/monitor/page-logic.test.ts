import { expect, it } from "vitest";
import { DEFAULT_LEVELS } from "../../domain/alert.ts";
import { timesIn } from "../../messages/formats.ts";
import { lookOf } from "../../web/dashboard/looks.ts";
import { matches } from "../../web/dashboard/matches.ts";
import { cityOf } from "../../web/shared/map/geography.ts";
import { at } from "./city.ts";

it.each([
  ["27", ["31", "27", "5"]],
  ["  COLON ", ["27"]],
  ["mayor plaza", ["31"]],
  ["station 8", ["8"]],
  ["", []],
])("a search for %j finds %j", (typed, ids) => {
  const stations = [
    { id: "5", number: "4", name: "Alcalá 27" },
    { id: "8", number: null, name: null },
    { id: "27", number: "23", name: "Colón" },
    { id: "31", number: "27", name: "Plaza Mayor" },
  ];
  expect(matches(stations, typed).map(({ id }) => id)).toEqual(ids);
});

it.each([
  [{ state: "closed", bikes: 0 }, "closed"],
  [{ state: "empty", bikes: 0 }, "empty"],
  [{ state: "empty", bikes: 0, stale: true }, "stale"],
  [{ bikes: 2 }, "short-2"],
  [{ bikes: 4 }, "short-1"],
  [{ freeDocks: 2 }, "over-2"],
  [{ freeDocks: null }, "even"],
])("stock of %j looks %s", (stock, look) => {
  const status = { runningDeficit: 0, stock: { state: "ok", bikes: 10, freeDocks: 10, stale: false, ...stock } };
  expect(lookOf(status, "stock", DEFAULT_LEVELS)).toBe(look);
});

it("colours a running deficit by its share of the alert level", () => {
  const look = (runningDeficit) => lookOf({ runningDeficit, stock: null }, "deficit", DEFAULT_LEVELS);
  expect([20, 19, 5, 4, -10, null].map(look)).toEqual(["short-3", "short-2", "short-1", "even", "over-2", "unknown"]);
});

it("frames the city without a test station in the ocean", () => {
  const madrid = [40.4, 40.41, 40.42].map((latitude) => ({ latitude, longitude: -3.7 }));
  expect(cityOf([...madrid, { latitude: 0, longitude: 0 }])).toEqual(madrid);
});

it("writes midnight as the end of its day", () => {
  const { ending, endingDate } = timesIn("en", "Europe/Madrid");
  expect([endingDate(at("06-04 00:00")), ending(at("06-04 00:00"))]).toEqual(["Mon 3 Jun 2019", "24:00"]);
});
