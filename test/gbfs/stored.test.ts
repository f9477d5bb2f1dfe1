import { expect, test } from "vitest";
import { encodeEvent, eventReader } from "../../schemas/events.ts";
import { encodeEmission, paneReader } from "../../schemas/panes.ts";
import { Schema } from "../../schemas/schema.ts";

const PLAIN = { kind: "reading", station: "a", timeMs: 1e12, bikes: 5, freeDocks: null, closed: false };
const DETAILED = [{ refusesReturns: true }, { ebikes: 0 }, { ebikes: 2, disabledBikes: 1 }].map((more) => ({
  ...PLAIN,
  ...more,
}));
const ABSENCES = ["silent", "retired"].map((reason) => ({ kind: "absence", station: "a", timeMs: 1e12, reason }));

test.each([PLAIN, ...DETAILED, ...ABSENCES])(
  "%j passes through the movements, in the one schema of its kind",
  (fact) => {
    const bytes = Buffer.from(encodeEvent(fact));
    expect(eventReader().read(bytes)).toStrictEqual(fact);
    expect(bytes.subarray(0, 10).equals(Schema.load(fact.kind).header)).toBe(true);
  },
);

test.each([0, 1, 100])("a stock pane with %i times as many readings keeps every reading and absence, once", (times) => {
  const readings = Array.from({ length: times }, () => [PLAIN, ...DETAILED]).flat();
  const absences = Array.from({ length: 100 }, () => ABSENCES).flat();
  const reader = paneReader();
  const emission = { partition: 0, offset: 0, panes: [{ kind: "stock", readings, absences }] };
  const panes = Array.from(encodeEmission(emission), (bytes) => reader.read(Buffer.from(bytes)).pane);
  expect(panes.flatMap((pane) => pane.readings)).toStrictEqual(readings);
  expect(panes.flatMap((pane) => pane.absences ?? [])).toStrictEqual(absences);
});
