import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { hourly, jsonLines } from "../input/samples.ts";
import { bicistream, cleanUp, scratchFolder } from "../support/cli.ts";

afterAll(cleanUp);

/** On a Wednesday at 08:00, riders go from 1 to 2 (1.1 km), from 3 to 10 (5.6 km) and, as staff, from 1 to 99. */
async function plan(...args) {
  const cwd = scratchFolder();
  const routes = [...Array(5).fill([1, 2, 1]), ...Array(2).fill([3, 10, 1]), [1, 99, 3]];
  const trips = routes.map(([from, to, user_type], n) =>
    hourly(n, { idunplug_station: from, idplug_station: to, user_type }),
  );
  writeFileSync(join(cwd, "trips.json"), jsonLines(...trips));
  const places = ["1,Uno,40.40,-3.7", "2,Dos,40.41,-3.7", "3,Tres,40.50,-3.7", "10,Diez,40.55,-3.7"];
  writeFileSync(join(cwd, "stations.csv"), ["id,name,latitude,longitude", ...places].join("\n"));
  const outcome = await bicistream(["plan", "trips.json", ...args], { cwd });
  const path = (name) => join(cwd, "results", name);
  return { ...outcome, path, rows: () => readFileSync(path("plan.csv"), "utf8").split("\n").slice(0, -1) };
}

test("writes the plan beside all results, and prints its figures", async () => {
  const { code, stdout, rows, path } = await plan("--stations", "stations.csv", "--van", "2");
  expect(code).toBe(0);
  expect(rows()).toEqual([
    "day_type,band,origin,destination,bikes,km",
    "weekday,1,2,1,5,1.112",
    "weekday,1,10,3,2,5.560",
  ]);
  expect(stdout).toMatch(/weekday 06-09 +7 +16\.7 +4 +4 +1 +0\n/);
  expect(stdout).toContain("gives no location: 1 station (99)");
  expect(["report.html", "tables/days.csv"].map(path).every(existsSync)).toBe(true);
});

test("takes --max-km and the filters", async () => {
  const { stdout, rows } = await plan("--stations", "stations.csv", "--max-km", "2", "--user-type", "1");
  expect(rows().slice(1)).toEqual(["weekday,1,2,1,5,1.112"]);
  expect(stdout).toMatch(/weekday total +5 +5\.6 +1 +1 +2 +2\n/);
  expect(stdout).not.toContain("gives no location");
});

test("says so when there is nothing to move", async () => {
  const { code, stdout, rows } = await plan("--stations", "stations.csv", "--season", "winter");
  expect([code, rows().length]).toEqual([0, 1]);
  expect(stdout).toContain("Nothing to move");
});

test("without places it is wrong usage, and writes nothing", async () => {
  const { code, said, path } = await plan();
  expect([code, existsSync(path(""))]).toEqual([2, false]);
  expect(said).toContain("--stations");
});

test("--vans adds routes for drivers, says what stays unserved, and leaves plan.csv as it is", async () => {
  const args = ["--stations", "stations.csv", "--user-type", "1"];
  const [plain, { code, stdout, rows, path }] = await Promise.all([
    plan(...args),
    plan(...args, "--vans", "2", "--depot", "1"),
  ]);
  const text = (name) => readFileSync(path(name), "utf8");
  expect([code, rows(), existsSync(plain.path("routes.csv"))]).toEqual([0, plain.rows(), false]);
  expect(text("routes.csv")).toMatch(
    /^day_type,band,van,stop,station,bikes,load,minutes,km\nweekday,1,1,0,1,\d,\d,0.0,0.000\n/,
  );
  // Station 10 is 87 minutes from the depot, so that no other stop fits into the same three hours.
  expect(text("routes.csv")).toMatch(/^weekday,1,[12],1,10,2,2,89.7,21.683$/m);
  expect([text("unserved.csv"), stdout]).toEqual([
    "day_type,band,station,bikes\n",
    expect.stringMatching(/weekday 06:00–09:00 +2 +4 +[\d.]+ +14 +0\n/),
  ]);
  expect(text("routes/van-1.gpx") + text("routes/van-2.gpx")).toContain('<rtept lat="40.550000" lon="-3.700000">');
  expect(text("report.html")).toContain("<td>07:30</td><td>Diez</td><td>Pick up 2 bikes</td>");

  const one = await plan(...args, "--vans", "1", "--depot", "1");
  expect(readFileSync(one.path("unserved.csv"), "utf8")).toBe("day_type,band,station,bikes\nweekday,1,10,2\n");
});

test("a later plan without --vans removes the routes of the earlier one", async () => {
  const { path } = await plan("--stations", "stations.csv", "--vans", "1");
  expect(existsSync(path("routes/van-1.gpx"))).toBe(true);
  const { said } = await plan("--stations", "stations.csv", "--out", path(""), "--depot", "1");
  expect(["plan.csv", "routes.csv", "routes"].map(path).map(existsSync)).toEqual([true, false, false]);
  expect(said).toContain("Ignoring --depot, since --vans is not given");
});
