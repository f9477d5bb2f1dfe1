import { expect, test } from "vitest";
import { Calendar } from "../../domain/calendar.ts";
import { informationEntry, instantOf, linksOf, statusEntry } from "../../producers/gbfs/documents.ts";

const calendar = new Calendar();
const TIME_MS = Date.UTC(2024, 4, 6, 8);

test.each([
  TIME_MS / 1000,
  TIME_MS / 1000 + 0.7,
  String(TIME_MS / 1000),
  TIME_MS,
  "2024-05-06T08:00:00.969Z",
  "2024-05-06T10:00:00+02:00",
  "2024-05-06T10:00:00",
])("reads the timestamp %j", (stamp) => {
  expect(instantOf(stamp, calendar)).toBe(TIME_MS);
});

test.each([0, 86_400, -5, 1e30, "yesterday", "2024-13-45T10:00:00", null, undefined, {}])(
  "%j tells no time",
  (stamp) => {
    expect(instantOf(stamp, calendar)).toBeNull();
  },
);

test("finds the links in whichever language lists them", () => {
  const data = { en: { feeds: [] }, es: { feeds: [7, { name: "station_status", url: "s" }] } };
  expect(linksOf({ ttl: 0, data })).toEqual({ status: "s", information: undefined });
});

test.each([
  [
    { num_docks_available: 3, num_docks_disabled: 4, num_bikes_disabled: 2 },
    { bikes: 5, freeDocks: 3, closed: false },
  ],
  [{}, { freeDocks: null }],
  [
    { num_docks_available: 3, is_returning: false },
    { freeDocks: 0, closed: false },
  ],
  [{ is_renting: 0 }, { closed: true }],
  [{ is_installed: false }, { closed: true }],
  [{ station_id: 12 }, { station: "12" }],
])("a status with %j is %j", (fields, status) => {
  expect(statusEntry.parse({ station_id: "a", num_bikes_available: 5, ...fields })).toMatchObject(status);
});

test("a station keeps what is sound in its description", () => {
  const entry = {
    station_id: "a",
    name: 5,
    short_name: [{ text: "1a", language: "es" }],
    lat: 0,
    lon: 0,
    capacity: 24,
  };
  const station = { id: "a", name: null, number: "1a", place: null, district: null, capacity: 24 };
  expect(informationEntry.parse(entry)).toEqual(station);
});
