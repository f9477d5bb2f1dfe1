import { expect, test } from "vitest";
import { routeFiles } from "../../vans/files/route-files.ts";
import { routeSheets } from "../../vans/files/route-sheets.ts";
import { Roads } from "../../vans/plan/roads.ts";
import { figuresOf, planRounds } from "../../vans/plan/routes/rounds.ts";
import { inLine } from "./town.ts";

const PLACED = inLine(["D", "=A", "B", "C"]);
const roads = new Roads(PLACED);
/** In the band of 13:00 to 15:00. */
const roundsOf = (vans, ...moves) =>
  planRounds(
    [
      {
        dayType: "weekday",
        band: 3,
        moves: moves.map(([origin, destination, bikes]) => ({ origin, destination, bikes })),
      },
    ],
    { vans, capacity: 10, depot: "D", roads },
  );

test("a station with more than a van load is visited several times", async () => {
  const [band] = (await roundsOf(2, ["=A", "B", 20], ["=A", "C", 5])).bands;
  const stops = band.rounds.flat();
  const bikesAt = (id) => stops.filter(({ station }) => station === id).map(({ bikes }) => bikes);
  expect([bikesAt("=A").sort(), bikesAt("B"), bikesAt("C"), band.unserved]).toEqual([[8, 8, 9], [-10, -10], [-5], []]);
});

test("what does not fit the band stays unserved, and another van serves more", async () => {
  const [[one], [two]] = await Promise.all([1, 2].map(async (vans) => (await roundsOf(vans, ["=A", "C", 100])).bands));
  for (const band of [one, two]) {
    expect(figuresOf(band).served + figuresOf(band).unserved).toBe(200);
    for (const round of band.rounds) {
      expect(round.at(-1).seconds).toBeLessThanOrEqual(7200);
      expect(round.map(({ load }, stop) => load - (round[stop - 1]?.load ?? 0))).toEqual(
        round.map(({ bikes }) => bikes),
      );
    }
  }
  expect([one, two].map((band) => figuresOf(band).served)).toEqual([80, 160]);
});

test("names and ids stay text in every file", async () => {
  const name = '<script>"&\u0007\uffff';
  const stations = new Map(PLACED.map((station) => [station.id, { ...station, name, number: name }]));
  const planned = await roundsOf(1, ["=A", "B", 4]);
  const [csv, , gpx] = routeFiles(planned.bands, stations).map(({ content }) => content());
  expect(String(csv)).toContain(",'=A,4,");
  expect(gpx).toContain("<name>1. &#60;script&#62;&#34;&#38;\ufffd\ufffd</name>");
  expect(routeSheets(planned, stations).markup).toContain("(no. &#60;script&#62;");
  expect(routeSheets(planned, stations).markup).not.toContain("<script");
});
