import fc from "fast-check";
import { expect, test } from "vitest";
import { placed } from "../../common/placed-value.ts";
import { Texts } from "../../common/text-column.ts";
import { TextSet } from "../../common/text-set.ts";
import { EARLIEST_MS, LATEST_MS } from "../../domain/calendar.ts";
import { Facts } from "../../domain/facts.ts";
import { pack, unpack } from "../../pipeline/sources/packed-facts.ts";
import { Processor } from "../../processors/processor.ts";
import { DayUsers } from "../../processors/station-windows.ts";
import { encodeEvent, encodeRow, eventReader, movementReader } from "../../schemas/events.ts";
import { encodeEmission, paneReader } from "../../schemas/panes.ts";
import { calendar, columnsOf, lastTick, settingsWith } from "../support/core.ts";
import { reading, someTrips } from "../support/trips.ts";

const quick = { seed: 17, numRuns: 200 };

const digits = (unit) =>
  fc
    .constantFrom(7, 8, 24, 64, 128, 136)
    .chain((length) => fc.string({ unit: fc.constantFrom(...unit), minLength: length, maxLength: length }));
const text = fc.oneof(
  digits("0123456789abcdef"),
  digits("0000000000fffffffffffffAg"),
  fc.string({ unit: "binary" }),
  fc.constantFrom("", "\0", "00000000", "\ud800", "a\udc00é", "šššš", "\ufeffa"),
);
const movement = fc
  .record({
    kind: fc.constantFrom("departure", "arrival"),
    startMs: fc.oneof(fc.integer({ min: EARLIEST_MS, max: LATEST_MS }), fc.integer()),
    durationS: fc.integer(),
    origin: fc.option(fc.nat()),
    destination: fc.option(fc.nat()),
    user: fc.option(text),
    userType: fc.nat(),
    ageRange: fc.nat(),
  })
  .map(({ kind, ...trip }) => ({ kind, trip: { ...trip, user: kind === "departure" ? trip.user : null } }));
const other = fc.constantFrom(
  reading("2019-10-26", "1", 0, 5),
  { ...reading("2019-10-27", "a", 3, 0), freeDocks: null, closed: true, ebikes: 0 },
  { ...reading("2019-10-28", "1", 3, 0), refusesReturns: true, disabledBikes: 2 },
  { kind: "duplicates", count: 2 },
);
const someFacts = fc.array(fc.oneof(movement, movement, other), { size: "medium" });

test("a column gives back exactly the texts that it was given, whole or in slices", () => {
  const property = fc.property(fc.array(fc.option(text)), fc.integer({ min: 1, max: 12 }), (texts, most) => {
    const column = Texts.of(texts);
    expect([...column]).toEqual(texts);
    expect(column.slices(most).flatMap((part) => [...part])).toEqual(texts);
  });
  fc.assert(property, quick);
});

test("a hexadecimal code takes half a byte for each digit, and one word more", () => {
  expect(Texts.of(["0123456789abcdef".repeat(4)]).starts[1]).toBe(9);
});

test("a set takes texts that a topic would make equal for one", () => {
  expect([...new TextSet().idsOf(Texts.of(["a\ud800", null, "a\ud801", "a\ufffd", "a"]))]).toEqual([1, 0, 1, 1, 2]);
});

test("facts keep their values and order when cut, joined and passed between threads", () => {
  const sent = (packed, transfer) => unpack(structuredClone(packed, { transfer }));
  const property = fc.property(someFacts, fc.nat(60), (facts, cut) => {
    // A slice may be the batch itself, which can be moved only once.
    const parts = [Facts.of(facts).slice(0, cut), Facts.of(facts).slice(cut)].map((part) => sent(...pack(part)));
    expect([...Facts.joined(parts)]).toEqual(facts);
  });
  fc.assert(property, { ...quick, numRuns: 60 });
});

test("a row is written as the bytes that avsc writes for its fact", () => {
  const hex = (bytes) => Buffer.from(bytes).toString("hex");
  const property = fc.property(someFacts, (facts) => {
    const columns = Facts.of(facts);
    expect(facts.map((_, row) => hex(encodeRow(columns, row)))).toEqual(facts.map((fact) => hex(encodeEvent(fact))));
  });
  fc.assert(property, { ...quick, numRuns: 100 });
});

test("a value that is read straight into columns is the movement that avsc reads, even if it was damaged", () => {
  const usual = movement.map(({ kind, trip }) => ({
    kind,
    trip: {
      ...trip,
      durationS: trip.durationS % 1e5,
      origin: trip.origin && trip.origin % 300,
      destination: trip.destination && trip.destination % 2 ** 28,
      userType: trip.userType % 9,
      ageRange: trip.ageRange % 9,
    },
  }));
  const damage = fc.option(fc.tuple(fc.nat(), fc.array(fc.nat(255), { maxLength: 2 })), { freq: 2 });
  const [fast, plain] = [movementReader(), eventReader()];
  const read = { whole: 0, damaged: 0 };
  const property = fc.property(fc.oneof(usual, usual, movement), damage, (event, change) => {
    const bytes = [...encodeEvent(event)];
    if (change) bytes.splice(change[0] % bytes.length, 1, ...change[1]);
    const [value, facts] = [Buffer.from(bytes), new Facts()];
    const isRead = fast.readInto(facts, placed(value));
    expect(isRead ? [plain.read(value)] : []).toMatchObject([...facts]);
    expect(facts.user.length).toBe(facts.length);
    if (isRead) read[change ? "damaged" : "whole"]++;
  });
  fc.assert(property, { ...quick, numRuns: 5000 });
  expect(Math.min(read.whole, read.damaged)).toBeGreaterThan(20);
});

test("user codes come through a pane unchanged, and hexadecimal ones take half a byte for each digit", () => {
  const encoded = (codes) => {
    const panes = [{ kind: "users", day: 1, station: 2, codes: Texts.of(codes), pastMidnight: true }];
    return Array.from(encodeEmission({ partition: 0, offset: 0, panes }), (bytes) => Buffer.from(bytes));
  };
  const values = paneReader();
  const code = fc.oneof(digits("0123456789abcdef"), fc.string());
  const sameLength = fc.string({ unit: fc.constantFrom(..."089af"), minLength: 16, maxLength: 16 });
  const property = fc.property(fc.oneof(fc.array(code), fc.array(sameLength)), (codes) => {
    const panes = encoded(codes).map((bytes) => values.read(bytes).pane);
    expect(panes.flatMap((pane) => [...pane.codes])).toEqual(codes);
    for (const pane of panes) expect(pane).toMatchObject({ kind: "users", day: 1, station: 2, pastMidnight: true });
  });
  fc.assert(property, quick);
  expect(encoded(Array(100).fill("ab".repeat(32)))[0].length).toBeLessThan(100 * 33);
});

test("a day's users are those of a Set for each station, in its order", () => {
  const code = fc.oneof(
    text,
    fc.nat(20).map((number) => String(number).padStart(8, "0")),
  );
  const property = fc.property(
    fc.array(fc.tuple(fc.integer({ min: -1, max: 2 }), code), { size: "medium" }),
    (rides) => {
      const [users, plain, codes] = [new DayUsers(), new Map(), Texts.of(rides.map(([, user]) => user))];
      rides.forEach(([station, user], row) => {
        users.add(station, codes, row);
        plain.set(station, [...new Set(plain.get(station)).add(user)]);
      });
      expect(Array.from(users.byOrigin(), ([station, some]) => [station, [...some]])).toEqual([...plain]);
    },
  );
  fc.assert(property, { ...quick, numRuns: 100 });
});

test.each([{}, { maxStation: 3 }])("a batch causes the panes that its facts cause one by one, with %j", (filters) => {
  const rejection = { kind: "rejection", what: "trip", file: "rows", line: 1, reason: "bad", text: "" };
  const facts = columnsOf([...someTrips(1), rejection, reading("2019-10-26", "1", 0, 5), ...someTrips(2)]);
  const [whole, single] = [0, 1].map(() => new Processor(settingsWith(filters), calendar));
  const [fromWhole, fromSingle] = [[], []];
  const keep = (records) => (panes, offset) => {
    for (const bytes of panes ? encodeEmission({ partition: 0, offset, panes }) : [])
      records.push(Buffer.from(bytes).toString("hex"));
  };
  whole.handleAll(facts, keep(fromWhole));
  for (const [row, fact] of [...facts].entries()) keep(fromSingle)(single.handle(fact), row);
  keep(fromWhole)(whole.handle(lastTick()), 9999);
  keep(fromSingle)(single.handle(lastTick()), 9999);
  expect(fromWhole.length).toBeGreaterThan(20);
  expect(fromWhole).toEqual(fromSingle);
});
