/** Topics hold these digests, so another value would make every stored span fail its seal. */
import { expect, test } from "vitest";
import { placed } from "../../common/placed-value.ts";
import { Coverage } from "../../control/proof/coverage.ts";
import { digestOf } from "../../control/proof/span.ts";
import { tickAt } from "../../domain/event.ts";
import { Facts } from "../../domain/facts.ts";
import { Outbox } from "../../kafka/outbox.ts";
import { SpanRouter } from "../../producers/kafka/span-router.ts";
import { encodeEvent } from "../../schemas/events.ts";

test.each([
  ["", 1065182469],
  ["a", -922935590],
  ["abcd", 182461243],
  ["abcdefg", -826688279],
  ["Puerta del Sol, año 2024", -2078959990],
])("the digest of %j is %i", (text, digest) => {
  expect(digestOf(placed(Buffer.from(text)))).toBe(digest);
});

test("a missing value has the digest 0, and every rejection has 1", () => {
  const rejection = { kind: "rejection", what: "trip", file: "a.csv", line: 3, reason: "no start", text: "" };
  expect([digestOf({ valueLength: -1 }), digestOf(placed(encodeEvent(rejection)))]).toEqual([0, 1]);
});

test("a seal is JSON in the header bici, and its digest is the sum of its values' digests", () => {
  const trip = {
    startMs: 1714543200000,
    durationS: 600,
    origin: 31,
    destination: 7,
    user: "u",
    userType: 1,
    ageRange: 4,
  };
  const reading = { kind: "reading", station: "a", timeMs: 1714543200000, bikes: 3, freeDocks: 9, closed: false };
  const facts = Facts.of([{ kind: "departure", trip }, { kind: "arrival", trip }, reading]);
  const headers = [];
  const outbox = Object.assign(new Outbox(), { add: (...record) => headers.push(String(record[4].bici)) });
  const router = new SpanRouter({ name: "movements", partitions: 1 }, "r", [new Coverage("")]);
  router.route({ facts, tick: tickAt(1714543260000, { replay: "r", ended: true }) }, outbox);
  expect(headers).toEqual([
    "",
    "",
    "",
    '{"replay":"r","first":0,"count":3,"digest":-1196017005,"streamMs":1714543260000,"total":-1196017005}',
  ]);
});
