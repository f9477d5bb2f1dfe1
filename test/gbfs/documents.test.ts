import { expect, test } from "vitest";
import { Calendar } from "../../domain/calendar.ts";
import { stateOf } from "../../domain/stock.ts";
import { asEnvelope, nameOf } from "../../producers/gbfs/read/documents.ts";
import { FeedReader } from "../../producers/gbfs/read/feed-reader.ts";
import { systemInformationOf } from "../../producers/gbfs/read/information-entry.ts";
import { instantOf } from "../../producers/gbfs/read/values.ts";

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

const read = (data, envelope = {}) => asEnvelope({ last_updated: TIME_MS / 1000, ...envelope, data });
const status = (fields) => ({ station_id: "a", num_bikes_available: 5, ...fields });

function rowsOf(entry, { information, types } = {}) {
  const reader = new FeedReader(calendar);
  if (information) reader.information(read({ stations: information }), "information");
  if (types) reader.vehicleTypes(read({ vehicle_types: types }));
  return reader.status(read({ stations: [entry] }), "status", TIME_MS).rows;
}
const PLAIN = { kind: "reading", station: "a", timeMs: TIME_MS, bikes: 5, freeDocks: null, closed: false };
const byType = (counts) => Object.entries(counts).map(([vehicle_type_id, count]) => ({ vehicle_type_id, count }));

test.each([
  [{}, {}],
  [
    { num_docks_available: 3, num_docks_disabled: 4, num_bikes_disabled: 2 },
    { freeDocks: 3, disabledBikes: 2 },
  ],
  [
    { num_vehicles_available: 6, num_vehicles_disabled: 0 },
    { bikes: 6, disabledBikes: 0 },
  ],
  [
    { num_docks_available: 3, is_returning: false },
    { freeDocks: 3, refusesReturns: true },
  ],
  [{ is_renting: 0 }, { closed: true }],
  [{ is_installed: false }, { closed: true }],
  [{ station_id: 12 }, { station: "12" }],
  [
    { num_bikes_available: " 7", num_docks_available: "2.0" },
    { bikes: 7, freeDocks: 2 },
  ],
  [{ is_renting: "False" }, { closed: true }],
  [{ is_renting: "1", is_installed: "TRUE", is_returning: "0" }, { refusesReturns: true }],
  [{ is_renting: null, is_installed: null, is_returning: "", num_docks_available: null }, {}],
  [{ num_docks_available: -2 }, { freeDocks: 0 }],
  [
    { numBikesAvailable: 9, numDocksAvailable: 4, isRenting: false },
    { freeDocks: 4, closed: true },
  ],
  [{ num_bikes_available: undefined, vehicle_types_available: byType({ x: 2, y: "1" }) }, { bikes: 3 }],
  [{ num_bikes_available: undefined, vehicle_types_available: [] }, { bikes: 0 }],
  [
    { num_bikes_available: null, num_bikes_available_types: [{ mechanical: 3 }, { ebike: 1 }] },
    { bikes: 4, ebikes: 1 },
  ],
  [{ num_bikes_available_types: { classic: 3, electric: 2 } }, { ebikes: 2 }],
  [{ vehicle_docks_available: [{ count: 2 }, { count: 4 }] }, { freeDocks: 6 }],
  [{ num_ebikes_available: 2 }, { ebikes: 2 }],
  [{ num_ebikes_available: 6, num_bikes_disabled: "some", vehicle_types_available: 3 }, {}],
])("a status with %j is a reading with %j", (fields, reading) => {
  expect(rowsOf(status(fields))).toStrictEqual([{ ...PLAIN, ...reading }]);
});

test("reads a status that is all in camelCase", () => {
  const entry = { stationId: "a", vehicleTypesAvailable: [{ vehicleTypeId: "ebike", count: 5 }] };
  expect(rowsOf(entry)).toEqual([{ ...PLAIN, ebikes: 5 }]);
});

test.each([
  [{ num_bikes_available: -1 }, "num_bikes_available"],
  [{ num_bikes_available: "1,5" }, "num_bikes_available"],
  [{ num_bikes_available: "" }, "count of bikes"],
  [{ num_bikes_available: null, vehicle_types_available: byType({ x: 1, y: "?" }) }, "count of bikes"],
  [{ num_docks_available: "many" }, "num_docks_available"],
  [{ is_renting: "maybe" }, "is_renting"],
  [{ is_renting: 2 }, "is_renting"],
])("a status with %j leaves doubt, and is rejected", (fields, field) => {
  expect(rowsOf(status(fields))).toMatchObject([{ kind: "rejection", reason: `${field} is missing or impossible` }]);
});

test("an e-bike is a bicycle with an electric motor, whatever its type is called", () => {
  const types = [
    ["ebike", "bicycle", "human"],
    ["assisted", "bicycle", "electric_assist"],
    ["cargo", "cargo_bicycle", "electric"],
    ["scooter", "scooter_standing", "electric"],
  ].map(([vehicle_type_id, form_factor, propulsion_type]) => ({ vehicle_type_id, form_factor, propulsion_type }));
  const ebikes = (counts) => rowsOf(status({ vehicle_types_available: byType(counts) }), { types })[0].ebikes;
  expect([ebikes({ ebike: 1, assisted: 2, cargo: 1, scooter: 1 }), ebikes({ ebike: 5 })]).toEqual([3, 0]);
});

test.each([
  [{ capacity: 5 }, 20, "full"],
  [{ capacity: 5, is_valet_station: true }, 20, "ok"],
  [{ capacity: 5, is_virtual_station: true }, 20, "full"],
  [{ capacity: 0 }, 20, "ok"],
  [{}, 20, "ok"],
  [{}, undefined, "full"],
  [{ is_virtual_station: true }, undefined, "ok"],
])("with no free dock, a station of %j, beside one of capacity %s, is %s", (fields, capacity, state) => {
  const information = [
    { station_id: "a", ...fields },
    { station_id: "b", capacity },
  ];
  expect(stateOf(rowsOf(status({ num_docks_available: 0 }), { information })[0])).toBe(state);
});

test.each([
  [{ is_returning: false, num_docks_available: 0 }, "no_returns"],
  [{ is_returning: false, num_bikes_available: 0 }, "empty"],
  [{ is_returning: false, is_renting: false }, "closed"],
])("a station with %j is %s", (fields, state) => {
  expect(stateOf(rowsOf(status(fields))[0])).toBe(state);
});

test.each([
  [
    { name: 5, short_name: [{ text: "1a", language: "es" }], lat: 0, lon: 0, capacity: 24 },
    { number: "1a", capacity: 24 },
  ],
  [
    { lat: "48.86", lon: "2,35", capacity: "30", stationCode: 16107 },
    { place: { latitude: 48.86, longitude: 2.35 }, capacity: 30, number: "16107" },
  ],
  [{ name: "Sol", lat: "", lon: 3 }, { name: "Sol" }],
])("a station keeps what is sound in %j", (fields, station) => {
  const [news] = new FeedReader(calendar).information(read({ stations: [{ station_id: "a", ...fields }] }), "file");
  const nothing = { id: "a", name: null, number: null, place: null, district: null, capacity: null };
  expect(news.station).toEqual({ ...nothing, ...station });
});

test.each([
  [{ stations: [{ station_id: 1, numBikesAvailable: 1 }] }, "station_status"],
  [{ stations: [null, { station_id: 1, lat: 1 }] }, "station_information"],
  [{ vehicle_types: [] }, "vehicle_types"],
  [{ system_id: "x" }, "system_information"],
  [{ bikes: [] }, null],
])("%j is the file %s", (data, name) => {
  expect(nameOf(read(data))).toBe(name);
});

test.each([
  [
    "2.3",
    { operator: "Urban Ltd", license_url: "https://a.example/t" },
    { credit: "Data from Urban Ltd", licence: "https://a.example/t" },
  ],
  ["2.3", { timezone: "Central" }, { timeZone: null, credit: null, licence: null }],
  ["3.0", { timezone: "america/chicago" }, { timeZone: "America/Chicago", licence: "CC0-1.0" }],
  [
    "3.0",
    {
      name: [{ text: "Vélo" }],
      operator: [{ text: "Op" }],
      attribution_organization_name: [{ text: "Ville" }],
      license_id: "ODbL-1.0",
    },
    { name: "Vélo", credit: "Data from Ville", licence: "ODbL-1.0" },
  ],
])("system information of version %s with %j", (version, data, system) => {
  expect(systemInformationOf(read({ system_id: "x", ...data }, { version }))).toMatchObject({ id: "x", ...system });
});
