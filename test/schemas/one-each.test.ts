/** Each kind of record is written in one schema, and what the releases wrote in others is still read. */
import { expect, test } from "vitest";
import { placed } from "../../common/placed-value.ts";
import { Facts } from "../../domain/facts.ts";
import { stationKey } from "../../domain/station.ts";
import { withHeaderTime } from "../../processors/old-formats.ts";
import { encodeEvent, eventReader, movementReader } from "../../schemas/events.ts";
import { encodeResult, inPresentSchema } from "../../schemas/output-schemas.ts";
import { Schema } from "../../schemas/schema.ts";

const TRIP = { startMs: 1e12, durationS: 60, origin: 31, destination: 7, user: null, userType: 1, ageRange: 0 };
const OF_TEXT = { ...TRIP, destination: stationKey("JC105") };
const READING = { station: "a", timeMs: 1e12, bikes: 1, freeDocks: 2, closed: false };
const STATION = { id: "a", name: "A", number: null, place: null, district: null, capacity: 3 };
const WINDOW = { size: "hour", start: "2020", start_ms: 1, departures: 1, arrivals: 0, deficit: 1, unique_users: null };

const written = (name, value) => Buffer.from(Schema.load(name).encode(value));

test("a whole-number station stays a number beside a text id", () => {
  const bytes = Buffer.from(encodeEvent({ kind: "arrival", trip: OF_TEXT }));
  expect(bytes).toEqual(written("movement", { ...TRIP, kind: "arrival", destination: "JC105" }));
});

test("a station's description has its time in its value", () => {
  const event = { kind: "station", station: STATION, timeMs: 1e12 };
  expect(eventReader().read(Buffer.from(encodeEvent(event)))).toEqual(event);
});

test.each([
  ["movement-format-2", { ...TRIP, kind: "arrival" }, { kind: "arrival", trip: TRIP }],
  [
    "text-movement",
    { ...TRIP, kind: "arrival", origin: "31", destination: "JC105" },
    { kind: "arrival", trip: OF_TEXT },
  ],
  ["reading-format-2", READING, { kind: "reading", ...READING }],
  ["feed-reading", { ...READING, ebikes: 1 }, { kind: "reading", ...READING, ebikes: 1 }],
  ["station-format-2", STATION, { kind: "station", station: STATION, timeMs: 5 }],
])("a record in %s is read", (name, value, event) => {
  const header = (wanted) => (wanted === "bicistream-event-ms" ? Buffer.from("5") : null);
  expect(withHeaderTime(eventReader().read(written(name, value)), { header })).toEqual(event);
});

test("the fast path reads the released movements too", () => {
  const [value, facts] = [written("movement-format-2", { ...TRIP, kind: "arrival" }), new Facts()];
  expect(movementReader().readInto(facts, placed(value))).toBe(true);
  expect([...facts]).toEqual([{ kind: "arrival", trip: TRIP }]);
});

test.each([
  ["station-window-format-2", 31],
  ["text-station-window", "JC105"],
])("a result in %s equals the same result of today", (name, station) => {
  const stored = Buffer.from(inPresentSchema(written(name, { ...WINDOW, station })));
  expect(stored).toEqual(Buffer.from(encodeResult({ ...WINDOW, station })));
});
