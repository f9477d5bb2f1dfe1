import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { rejectedRows } from "../../messages/warnings/index.ts";
import { renderReport } from "../../sinks/report/report.ts";
import { MOST_ROUTES, packRoutes, unpackRoutes } from "../../sinks/report/routes.ts";
import { inputOf, trips, WEEK } from "./fixture.ts";

const { columns } = inputOf(WEEK).tables["routes-by-age"];
const NO_ROWS = { read: 0, counted: 0, filtered: 0, duplicates: 0, rejected: 0 };

const CREDIT = "Powered by EMT de Madrid";

describe("the report", () => {
  it("is the same for the same trips", () => {
    expect(renderReport(inputOf(WEEK))).toBe(renderReport(inputOf(WEEK.toReversed())));
  });

  it("credits EMT for real trips, and never for simulated ones", () => {
    const [real, simulated] = [false, true].map((simulated) => renderReport(inputOf(WEEK, { simulated })));
    expect([real.includes(CREDIT), real.includes("Simulated")]).toEqual([true, false]);
    expect([simulated.includes(CREDIT), simulated.includes("Simulated data.")]).toEqual([false, true]);
  });

  it.each([
    [{}, "No trip was counted, so there is nothing to chart."],
    [{ complete: false }, "No trip has been counted yet"],
    [{ ledger: { ...NO_ROWS, read: 3, filtered: 3 } }, "No trip passed the filters"],
    [{ warnings: [{ code: "OVERLAP", message: "<a.json> and b.csv" }] }, "&#60;a.json&#62; and b.csv"],
    [{ warnings: rejectedRows(1) }, "1 row could not be read"],
    [{ language: "es" }, "No se ha contado ningún viaje, así que no hay nada que representar."],
    [{ tables: {} }, "No trip was counted"],
  ])("says why it has no charts, given %j", (rest, sentence) => {
    const page = renderReport(inputOf([], rest));
    expect(page).toContain(sentence);
    expect(page).not.toContain("<script");
  });

  it("says when its results are partial", () => {
    expect(
      [true, false].map((complete) => renderReport(inputOf(WEEK, { complete })).includes("Partial results.")),
    ).toEqual([false, true]);
  });

  it("does not carry a table that it does not show", () => {
    const input = inputOf(WEEK);
    const added = { columns: [{ name: "trips" }], rows: [[1]] };
    expect(renderReport({ ...input, tables: { ...input.tables, added } })).toBe(renderReport(input));
  });

  it("stays under 3 MB with 270 stations and as many routes as it keeps", () => {
    const ids = Array.from({ length: 270 }, (_, at) => at + 1);
    const hours = [2, 3, 4, 5, 6, 7, 8].flatMap((day) =>
      ["01", "07", "10", "14", "16", "19", "22"].map((hour) => `2019-09-0${day}T${hour}`),
    );
    const input = inputOf(ids.flatMap((id) => hours.flatMap((hour) => trips(1, hour, id, 271 - id))));
    const rows = Array.from({ length: MOST_ROUTES }, (_, at) => [
      Math.floor(at / 900),
      Math.floor(at / 4) % 225,
      2 + (at % 4),
      1 + (at % 9),
      (at * 7919) % 3000,
    ]);
    const page = renderReport({ ...input, tables: { ...input.tables, "routes-by-age": { columns, rows } } });
    expect(page).toContain('"leftOut":0');
    expect(Buffer.byteLength(page)).toBeLessThan(3_000_000);
  });
});

describe("packed routes", () => {
  it("come back as they went in, for any 32-bit cells", () => {
    const code = fc.nat();
    fc.assert(
      fc.property(fc.array(fc.tuple(code, code, code, fc.integer({ min: 1 }), fc.integer())), (rows) => {
        expect(unpackRoutes(packRoutes({ columns, rows })).map(Object.values)).toEqual(rows);
      }),
      { seed: 1 },
    );
  });

  it("lose the least ridden rows when too many, and equal rows together", () => {
    const rows = [5, 2, 1, 2, 3].map((count, origin) => [origin, 9, 4, count, 600.4]);
    const packed = packRoutes({ columns, rows }, 3);
    expect(packed).toMatchObject({ fewestTrips: 3, leftOut: 3 });
    expect(unpackRoutes(packed).map(Object.values)).toEqual([
      [0, 9, 4, 5, 600],
      [4, 9, 4, 3, 600],
    ]);
  });
});
