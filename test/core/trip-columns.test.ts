/** Takes a trip that has a value of its own in every field of `TRIP_COLUMNS` along each way that trips travel. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { placed } from "../../common/placed-value.ts";
import { Facts } from "../../domain/facts.ts";
import { fieldsHolding, TRIP_COLUMNS } from "../../domain/trip.ts";
import { pack, unpack } from "../../pipeline/sources/packed-facts.ts";
import { encodeEvent, encodeRow, eventReader, movementReader } from "../../schemas/events.ts";
import { fileWith, readWith } from "../input/support.ts";

const VALUES = {
  time: (n) => Date.UTC(2024, 4, 6, 8, n),
  whole: (n) => 600 + n,
  station: (n) => 10 + n,
  text: (n) => String(n).repeat(16),
  code: (n) => 20 + n,
};
const trip = Object.fromEntries(Object.entries(TRIP_COLUMNS).map(([field, kind], n) => [field, VALUES[kind](n)]));
const departure = { kind: "departure", trip };

test("a batch keeps every field when it grows, and when it is cut, joined and passed between threads", () => {
  const facts = new Facts(1);
  for (let row = 0; row < 3; row++) facts.push(departure);
  const [packed, transfer] = pack(Facts.joined([facts.slice(0, 1), facts.slice(1)]));
  expect([...unpack(structuredClone(packed, { transfer }))]).toEqual([departure, departure, departure]);
});

test("movement.avsc has every field", () => {
  const { fields } = JSON.parse(readFileSync("schemas/movement.avsc", "utf8"));
  expect(fields.map((field) => field.name)).toEqual(["kind", ...Object.keys(TRIP_COLUMNS), "opened"]);
});

test.each([
  ["avsc", () => encodeEvent(departure)],
  ["the fast path", () => encodeRow(Facts.of([departure]), 0)],
])("both readers get every field of a movement that %s wrote", (_, write) => {
  const [value, facts] = [Buffer.from(write()), new Facts()];
  expect(eventReader().read(value)).toMatchObject(departure);
  expect(movementReader().readInto(facts, placed(value))).toBe(true);
  expect([...facts]).toEqual([departure]);
});

test.each(fieldsHolding("station", "code"))("a movement whose %s is too large for its column is refused", (field) => {
  const value = Buffer.from(encodeEvent({ ...departure, trip: { ...trip, [field]: 0x7fffffff } }));
  // The largest `int` ends with these bytes, and avsc reads a larger one without complaint.
  value[value.indexOf(Buffer.of(0xfe, 0xff, 0xff, 0xff, 0x0f)) + 4] = 0x1f;
  expect(eventReader().read(value)).toMatchObject({ message: "the record holds an impossible value" });
});

/** `startMs` is in the column `start`, and `userType` in `user_type`. */
const columnOf = (field) => field.replace(/(?:Ms|S)$/, "").replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
const written = Object.entries(trip).map(([field, value]) => [
  columnOf(field),
  TRIP_COLUMNS[field] === "time" ? new Date(value).toISOString() : value,
]);

test.each([
  ["CSV", [0, 1].map((part) => `${written.map((cell) => cell[part]).join()}\n`).join("")],
  ["JSON", JSON.stringify(Object.fromEntries(written))],
])("every field is read from the plain layout in %s", async (_, content) => {
  const { trips } = await readWith({ timeZone: "UTC" }, fileWith(content));
  expect(trips).toEqual([{ ...trip, kind: "trip", id: null, user: expect.stringMatching(/^[\w-]{22}$/) }]);
});
