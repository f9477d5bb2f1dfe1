import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { fleetOf } from "../../vans/files/road-table.ts";
import { cleanUp, scratchFolder } from "../support/cli.ts";
import { inLine } from "./town.ts";

afterAll(cleanUp);

const STATIONS = inLine(["1", "2"]);
const pointsOf = (stations) => stations.map(({ place }) => ({ location: [place.longitude + 0.0002, place.latitude] }));
const TABLE = [
  [0, 10.2],
  [2000, 0],
];

/** The kilometres and seconds from the first station to the second. */
async function road(reply) {
  const distances = join(scratchFolder(), "table.json");
  if (reply) writeFileSync(distances, Buffer.isBuffer(reply) ? reply : JSON.stringify(reply));
  const { roads } = await fleetOf({ vans: 1, van: 20, distances }, STATIONS);
  return [Number(roads.km(0, 1).toFixed(3)), roads.seconds(0, 1)];
}

test("finds stations by place, in any order and among others", async () => {
  const [one, two, other] = pointsOf(inLine(["1", "2", "3"]));
  const points = { sources: [other, one], destinations: [two, one] };
  await expect(road({ code: "Ok", durations: TABLE, ...points })).rejects.toThrow("within 500 m of station 2");
  const reply = {
    code: "Ok",
    ...points,
    sources: [other, one, two],
    durations: [
      [1, 2],
      [3, 0],
      [0, 6],
    ],
  };
  expect(
    await road({
      ...reply,
      distances: [
        [0, 0],
        [4500, 0],
        [0, 1],
      ],
    }),
  ).toEqual([4.5, 3]);
});

test("without places it goes by the order of the ids, and estimates the table that is missing", async () => {
  expect(await road({ durations: TABLE })).toEqual([0.723, 11]);
  expect(await road({ distances: TABLE })).toEqual([0.01, 3]);
});

test.each(["utf8", "utf16le"])("reads %s with a byte order mark", async (encoding) => {
  expect(await road(Buffer.from(`\ufeff${JSON.stringify({ durations: TABLE })}`, encoding))).toEqual([0.723, 11]);
});

test.each([
  [null, "does not exist"],
  [Buffer.from("<html>"), "cannot be read as JSON"],
  [{ code: "TooBig", message: "Too many table coordinates" }, "error from OSRM: Too many table coordinates"],
  [TABLE, "no durations and no distances"],
  [{ durations: [[0]] }, "each of 2 stations"],
  [
    {
      durations: [
        [0, null],
        [1, 0],
      ],
    },
    "no road from station 1 to station 2: durations[0][1] is null",
  ],
  [{ durations: TABLE, distances: [[0, 1]] }, "distances[1][0] is undefined"],
  [{ durations: TABLE, sources: [{}, {}] }, "no location in sources[0]"],
])("refuses %j", async (reply, cause) => {
  await expect(road(reply)).rejects.toMatchObject({ name: "BicistreamError", message: expect.stringContaining(cause) });
});
