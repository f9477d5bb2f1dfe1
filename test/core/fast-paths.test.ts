import fc from "fast-check";
import { expect, test } from "vitest";
import { Tally } from "../../domain/tally.ts";
import { Condenser } from "../../processors/condense.ts";
import { CsvWriter } from "../../sinks/files/csv.ts";
import { Flows } from "../../state/trips/trip-day.ts";

const quick = { seed: 13, numRuns: 200 };

test("rows summed in a grid make the tally that rows added one by one do", () => {
  const blocks = fc
    .tuple(fc.constantFrom(0, 3, 200, 2 ** 30), fc.constantFrom(-(2 ** 31), -2, 201_909))
    .chain(([range, least]) => {
      const value = fc.integer({ min: least, max: least + range });
      return fc.array(fc.tuple(value, value, fc.integer(), fc.boolean()), { minLength: 1, size: "medium" });
    });
  const property = fc.property(blocks, (block) => {
    const key = [0, 1].map((i) => Int32Array.from(block, (row) => row[i]));
    const columns = key.map((values) => ({
      values,
      length: values.length,
      least: Math.min(...values),
      most: Math.max(...values),
    }));
    const durationS = Float64Array.from(block, (row) => row[2]);
    const rows = Int32Array.from(block.keys()).filter((i) => block[i][3]);
    const [condensed, plain] = [new Tally(2), new Tally(2)];
    const trips = durationS.map((_, row) => 1 + (row % 3));
    const sums = new Condenser().condense(columns, { rows, trips, durationS });
    condensed.add({ key, ...sums }, sums.rows);
    plain.add({ key, trips, durationS }, rows);
    expect(condensed.columns).toEqual(plain.columns);
  });
  fc.assert(property, quick);
});

test("numbers written as bytes read as String and toFixed would give them", () => {
  const number = fc.oneof(
    fc.integer(),
    fc.maxSafeInteger(),
    fc.integer().map((whole) => whole / 2),
    fc.double({ min: -1e9, max: 1e9, noNaN: true }),
  );
  const property = fc.property(fc.array(number, { size: "large" }), (numbers) => {
    const csv = new CsvWriter("a,b");
    for (const one of numbers) csv.number(one).hundredths(one).endRow();
    expect(String(csv.bytes)).toBe(`a,b\n${numbers.map((one) => `${one},${one.toFixed(2)}\n`).join("")}`);
  });
  fc.assert(property, quick);
});

test("packed flows add up as a Map of them does", () => {
  const flow = fc.record({ station: fc.oneof(fc.nat(12), fc.nat()), departures: fc.nat(99), arrivals: fc.nat(99) });
  const property = fc.property(fc.array(fc.uniqueArray(flow, { selector: ({ station }) => station })), (panes) => {
    const [packed, plain] = [new Flows(), new Map()];
    panes.forEach((pane, version) => {
      packed.add(pane, version);
      for (const { station, departures, arrivals } of pane) {
        const before = plain.get(station) ?? { departures: 0, arrivals: 0 };
        plain.set(station, {
          station,
          departures: before.departures + departures,
          arrivals: before.arrivals + arrivals,
          version,
        });
      }
    });
    expect(packed.values()).toEqual([...plain.values()].sort((a, b) => a.station - b.station));
    expect(packed.get(5)).toEqual(plain.get(5));
  });
  fc.assert(property, quick);
});
