import { describe, expect, test } from "vitest";
import { NO_FILTERS } from "../../domain/filters.ts";
import { appliedFilters } from "../../domain/settings.ts";
import { BICIMAD, tableSystem } from "../../domain/system.ts";
import { replay } from "../../index.ts";
import { Intake } from "../../producers/replay/intake.ts";
import { inOrder } from "../../producers/replay/timeline.ts";
import { readFolder } from "../support/core.ts";
import { hourly, jsonLines } from "./samples.ts";
import { fileWith, folderWith, read, readPaths, readWith } from "./support.ts";

const table = (...lines: string[]) => `${lines.join("\n")}\n`;
const LYFT =
  "ride_id,started_at,ended_at,start_station_name,start_station_id,end_station_id,start_lat,start_lng,member_casual";
const lyft = (id, origin = "7", place = "41.88,-87.63", name = "Elm St") =>
  `${id},2021-03-04 08:00:00,2021-03-04 08:10:00,${name},${origin},8,${place},casual`;
const TIMES = "3/4/2021 8:00,3/4/2021 8:10";
const ISO = "2021-03-04 08:00:00,2021-03-04 08:10:00";

test.each([
  ["Divvy", "America/Chicago", 2, LYFT, lyft("a")],
  [
    "Bluebikes",
    "America/New_York",
    1,
    "tripduration,starttime,stoptime,start station id,start station latitude,start station longitude,end station id,usertype",
    `600,${TIMES},7,42.35,-71.1,8,Subscriber`,
  ],
  [
    "Bay Wheels",
    "America/Los_Angeles",
    2,
    "duration_sec,start_time,end_time,start_station_id,start_station_latitude,start_station_longitude,end_station_id,user_type",
    `600,${ISO},7,37.33,-121.89,8,Customer`,
  ],
  [
    "Bergen Bysykkel",
    "Europe/Oslo",
    0,
    "started_at,ended_at,duration,start_station_id,start_station_latitude,start_station_longitude,end_station_id",
    `${ISO},600,7,60.39,5.33,8`,
  ],
  [
    "Indego",
    "America/New_York",
    1,
    "duration,start_time,end_time,start_station,start_lat,start_lon,end_station,passholder_type",
    `10,${TIMES},7,39.95,-75.17,8,Indego30`,
  ],
  [
    "Divvy",
    null,
    1,
    "bikeid,tripduration,starttime,stoptime,from_station_id,to_station_id,usertype",
    `1,600,${TIMES},7,8,Subscriber`,
  ],
  [
    "Capital Bikeshare",
    null,
    1,
    "Duration,Start date,End date,Start station number,End station number,Member Type",
    `600900,${TIMES},7,8,Registered`,
  ],
  [
    "Santander Cycles",
    null,
    0,
    "Rental Id,Duration,Start Date,End Date,StartStation Id,StartStation Name,EndStation Id",
    "1,600,04/03/2021 08:00,04/03/2021 08:10,7,Elm St,8",
  ],
  [
    "Helsinki city bikes",
    null,
    0,
    "Departure,Return,Departure station id,Return station id,Duration (sec.)",
    `${ISO},007,8.0,600`,
  ],
  [
    "Bike Share Toronto",
    null,
    2,
    "Trip Id,Trip  Duration,Start Time,End Time,Start Station Id,Start Station Name,End Station Id,User Type",
    `1,600,${ISO},7,Elm St,8,Casual Member`,
  ],
])("a file of %s is known by its header (zone: %s)", async (name, timeZone, userType, header, row) => {
  const file = fileWith(table(header, row));
  if (!timeZone) await expect(readPaths(file)).rejects.toThrow("its time zone is not known");
  const { system, trips } = await readWith({ timeZone: timeZone ? undefined : "UTC" }, file);
  expect(system).toMatchObject({ name, timeZone: timeZone ?? "UTC" });
  expect(trips).toMatchObject([{ origin: 7, destination: 8, durationS: 600, userType }]);
  expect(new Date(trips[0].startMs).toLocaleString("sv", { timeZone: system.timeZone })).toBe("2021-03-04 08:00:00");
});

test("a station has its commonest name, and the middle of its fixes", async () => {
  const { rows } = await read(table(LYFT, lyft("a", "7", "45,-80", "Elm"), lyft("b"), lyft("c", "7", "41.87,-87.64")));
  expect(rows.filter(({ kind }) => kind === "station")).toMatchObject([
    { station: { id: "7", name: "Elm St", place: { latitude: 41.88, longitude: -87.63 } } },
  ]);
});

test("a birth year gives the age range, and a filler gives none", async () => {
  const rows = [2005, 2004, 1981, 1980, 1885, ""].map((year) => `${ISO},7,8,${year}`);
  const { trips } = await readWith(
    { timeZone: "UTC" },
    fileWith(table("start,end,origin,destination,birth_year", ...rows)),
  );
  expect(trips.map(({ ageRange }) => ageRange)).toEqual([1, 2, 4, 5, 0, 0]);
});

describe("is refused", () => {
  test("a second system, by name", async () => {
    const chicago = table(LYFT, lyft("a"));
    const newYork = folderWith({ a: chicago, b: table(LYFT, lyft("b", "7", "40.7,-74")) });
    await expect(readPaths(newYork)).rejects.toThrow(/a belongs to Divvy, and .*b belongs to Citi Bike/);
    await expect(readPaths(folderWith({ a: chicago, b: jsonLines([hourly(1)]) }))).rejects.toThrow(
      "belongs to BiciMAD",
    );
  });

  test("times that a spreadsheet destroyed", async () => {
    await expect(read(table("start,end,origin,destination", "06:20.6,30:18.0,7,8"))).rejects.toThrow("spreadsheet");
  });

  test("durations in two units", async () => {
    const rows = [600, 10].flatMap((duration) => Array(30).fill(`${ISO},7,8,${duration}`));
    await expect(read(table("start,end,origin,destination,duration", ...rows))).rejects.toThrow("in minutes in others");
  });

  test("an unknown table, with a line that reads it", async () => {
    const file = fileWith(
      table("Checkout Time,Return Time,Checkout Kiosk,Return Kiosk,Number", `${ISO},7,8,1`, `${ISO},7,8,1`),
    );
    const { message } = await readPaths(file).catch((error) => error);
    expect(message).toContain("Its columns are Checkout Time, Return Time, Checkout Kiosk, Return Kiosk, Number.");
    const columns = Object.fromEntries(
      message
        .split("'")
        .at(-2)
        .split(",")
        .map((pair) => pair.split("=")),
    );
    const { trips, system } = await readWith({ columns, timeZone: "UTC", system: "Acme" }, file);
    expect(trips).toMatchObject(Array(2).fill({ id: null, origin: 7, destination: 8, durationS: 600 }));
    expect(system).toMatchObject({ name: "Acme", credit: null });
  });
});

describe("tables out of order play in order", () => {
  const table = (minutes) =>
    `start,duration,origin,destination\n${minutes.map((minute) => `${1_700_000_000 + 60 * minute},600,7,8\n`).join("")}`;
  const upTo = (count, minuteOf) => Array.from({ length: count }, (_, i) => minuteOf(i));
  const shuffled = (from) => upTo(3000, (i) => from + ((i * 1031) % 3000));

  test.each([
    ["newest first", [upTo(6000, (i) => -i)]],
    ["shuffled, one month after another", [shuffled(0), shuffled(3000)]],
    ["each in order, and overlapping", [upTo(3000, (i) => 2 * i), upTo(3000, (i) => 2 * i + 1)]],
  ])("%s, however few of them fit in memory", async (_, files) => {
    const paths = files.map((minutes) => fileWith(`${table(minutes)}never,1,7,8\n`));
    const { sources } = await readWith({ timeZone: "UTC" }, ...paths);
    for (const mostHeld of [2500, undefined]) {
      const steps = [];
      for await (const step of inOrder(sources, new Intake(), mostHeld)) steps.push(step);
      const times = steps.flatMap(({ facts }) => [...facts.timeMs.subarray(0, facts.length)]).filter(Number.isFinite);
      expect(times.length).toBe(12_000);
      expect(times.findIndex((timeMs, i) => timeMs < times[i - 1])).toBe(-1);
      expect(steps.flatMap(({ facts }) => facts.objects)).toMatchObject(files.map(() => ({ kind: "rejection" })));
      expect(steps.at(-1).progress).toBe(1);
    }
  });
});

test("summer in the south is the north's winter, but never for BiciMAD", () => {
  const seasonFor = (system) => appliedFilters({ filters: { ...NO_FILTERS, season: "summer" }, system }).season;
  expect(seasonFor(tableSystem("Ecobici", "America/Argentina/Buenos_Aires"))).toBe("winter");
  expect(seasonFor(tableSystem("Ecobici", "America/Mexico_City"))).toBe("summer");
  expect(seasonFor({ ...BICIMAD, timeZone: "Australia/Sydney" })).toBe("summer");
});

test("a GBFS list joins by short name and tells the zone, and a ward is no district of Madrid", async () => {
  const station = (station_id, short_name, lat) => ({
    station_id,
    short_name,
    name: `Dock ${short_name}`,
    lat,
    lon: -87.6,
  });
  const list = { data: { stations: [station("x", "7", 41.8), station("7", "8", 41.95)] } };
  const ring = [
    [-88, 41.7],
    [-87, 41.7],
    [-87, 41.9],
    [-88, 41.9],
  ];
  const ward = { type: "Feature", properties: { ward: "7" }, geometry: { type: "Polygon", coordinates: [ring] } };
  const out = folderWith({});
  const stations = [list, { features: [ward] }].map((value) => fileWith(JSON.stringify(value)));
  const trips = fileWith(table("start,end,origin,destination", `${ISO},7,8`, `${ISO},8,8`));
  expect(await replay([trips], { stations, out, filters: { districts: ["7"] } }).done).toMatchObject({
    counted: 1,
    filtered: 1,
  });
  const files = readFolder(out);
  expect(files["tables/stations.csv"]).toContain("7,Dock 7,,41.8,-87.6,7,");
  expect(files["station-hours/2021-03-04.csv"]).toContain("2021-03-04T08:00-06:00,7,1,0,1");
  expect(files["summary.json"]).not.toMatch(/EMT|Madrid/);
  await expect(replay([fileWith(jsonLines([hourly(1)]))], { stations }).done).rejects.toThrow("GBFS file");
});
