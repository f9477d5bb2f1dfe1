import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { hourly, jsonLines } from "../input/samples.ts";
import { bicistream, cleanUp, scratchFolder } from "../support/cli.ts";

afterAll(cleanUp);

const STATIONS = [
  "id,name,latitude,longitude,capacity",
  "1,Top,59.93,10.75,4",
  "2,Foot,59.92,10.75,4",
  "3,Hut,59.91,10.75,",
];
/** On each of three days, a rider goes down the hill every hour from 10:00 to 15:00. */
const DOWNHILL = [6, 7, 8].flatMap((day) =>
  [10, 11, 12, 13, 14, 15].map((hour) => `2016-06-0${day} ${hour}:00:00,2016-06-0${day} ${hour}:10:00,1,2`),
);

async function trial(args, files = {}) {
  const cwd = scratchFolder();
  const all = {
    trips: ["start,end,origin,destination", ...DOWNHILL].join("\n"),
    "stations.csv": STATIONS.join("\n"),
    ...files,
  };
  for (const [name, text] of Object.entries(all)) writeFileSync(join(cwd, name), text);
  const outcome = await bicistream(
    ["trial", "trips", "--stations", "stations.csv", "--split", "2016-06-08", "--vans", "1", ...args],
    { cwd },
  );
  const path = (name) => join(cwd, "results", name);
  return { ...outcome, path, rows: (name) => readFileSync(path(name), "utf8").split("\n").slice(0, -1) };
}

test("scores each policy and fleet, logs our stops in the stations' time zone, and says what it cannot show", async () => {
  const others = ["2016-06-08 09:00:00,2016-06-08 09:05:00,1,3", "2016-06-08 09:00:00,2016-06-08 08:00:00,1,2"];
  const trips = ["start,end,origin,destination", ...DOWNHILL, ...others].join("\n");
  const { code, stdout, said, rows } = await trial(["--vans", "2"], { trips });
  expect(code).toBe(0);
  expect(rows("trial.csv")).toEqual([
    "policy,vans,trips,failed,no_bike,no_dock,bikes_moved,van_km",
    expect.stringMatching(/^bicistream,1,6,0,0,0,\d+,\d+$/),
    expect.stringMatching(/^bicistream,2,6,0,0,0,\d+,\d+$/),
    "none,0,6,6,6,0,0,0",
    expect.stringMatching(/^threshold,1,6,/),
    expect.stringMatching(/^threshold,2,6,/),
  ]);
  expect(rows("van-log.csv").slice(0, 2)).toEqual([
    "time,van,station,bikes",
    expect.stringMatching(/^2016-06-06T\d\d:\d\d:\d\d\+02:00,[12],2,\d$/),
  ]);
  expect(said).toContain("Left out 1 station with no place or no capacity");
  expect(stdout).toMatch(/bicistream +1 +0 +0 +0 +6 █{20}\n/);
  for (const text of [stdout, rows("trial.html").join("\n")]) {
    for (const note of ["Europe/Oslo", "only those that succeeded", "starting stock is assumed: 50%"]) {
      expect(text).toContain(note);
    }
    expect(text).toContain("1 trip without a listed station at both ends, 1 trip without a duration");
    expect(text).not.toMatch(/spread|EMT/);
  }
});

test("spreads BiciMAD's hourly starts, says so, and counts a repeated trip once", async () => {
  const rides = [0, 1, 2, 2].map((n) => hourly(n, { idunplug_station: 1, idplug_station: 2 }));
  const { stdout } = await trial(["--split", "2020-04-22", "--seed", "9"], { trips: jsonLines(...rides) });
  expect(stdout).toMatch(
    /start of 3 trips is known only to the hour.* seed 9\.\nLeft out: 1 trip repeated.\nPowered by EMT/,
  );
});

test("a file that is joined to itself gives the file's scores, and one that is cut says so and fails", async () => {
  const whole = `${["start,end,origin,destination", ...DOWNHILL].join("\n")}\n`;
  const [twice, cut] = await Promise.all([
    trial([], { trips: whole + whole }),
    trial([], { trips: whole.slice(0, -12) }),
  ]);
  expect(twice.rows("trial.csv")).toContain("none,0,6,6,6,0,0,0");
  expect(twice.stdout).toContain("Left out: 18 trips repeated.");
  expect([cut.code, cut.logs.at(-1).code]).toEqual([1, "INPUT_INCOMPLETE"]);
  expect(cut.rows("trial.html").join()).toContain("these scores are incomplete");
});

test("vans drive by the road table", async () => {
  const table = JSON.stringify({
    durations: [
      [0, 60],
      [60, 0],
    ],
    distances: [
      [0, 100_000],
      [100_000, 0],
    ],
  });
  const { rows } = await trial(["--distances", "table.json"], { "table.json": table });
  expect(rows("trial.csv")[1]).toMatch(/^bicistream,1,6,0,.*,[1-9]\d*00$/);
});

test.each([
  [["--split", "2016-07-01"], {}, 1, "They run from 2016-06-06 to 2016-06-08"],
  [["--to", "2016-06-07"], {}, 2, "--to is earlier than --split"],
  [["--to", "2026-06-07"], {}, 1, "up to 366 days"],
  [["--depot", "3"], {}, 2, "--depot 3 is not"],
  [["--fill", "31"], {}, 2, "share from 0 to 1"],
  [[], { "stations.csv": "id,name,latitude,longitude\n1,Top,59.93,10.75" }, 2, "place and capacity"],
])("refuses %j %j, and writes nothing", async (args, files, exitCode, cause) => {
  const { code, said, stderr, path } = await trial(args, files);
  expect([code, existsSync(path(""))]).toEqual([exitCode, false]);
  expect(said + stderr).toContain(cause);
});
