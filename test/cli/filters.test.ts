import { existsSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { serveFeed } from "../../api/testing/index.ts";
import { replay, watch } from "../../index.ts";
import { bicistream, cleanUp, scratchFolder, until } from "../support/cli.ts";
import { readFolder, rowsOf } from "../support/core.ts";
import { times, trip, writeStock, writeTrips } from "../support/trips.ts";

afterAll(cleanUp);

const folder = scratchFolder();
// Four stations in a row, of which only the second is in Retiro.
const stations = writeTrips(
  folder,
  [
    "id,district,latitude,longitude",
    "1,Centro,40.40,-3.7",
    "2,Retiro,40.42,-3.7",
    "3,Centro,40.43,-3.7",
    "4,Centro,40.45,-3.7",
  ],
  "stations.csv",
);
const ride = (count, origin, destination, start = "2020-04-23T01:00+02:00") =>
  times(count, () => trip(start, origin, destination));
const balanced = writeTrips(folder, [...ride(25, 2, 1, "2020-04-23T10:00Z"), ...ride(25, 1, 2, "2020-04-23T10:00Z")]);

async function run(command, ...args) {
  const out = join(scratchFolder(), "out");
  const result = await bicistream([command, ...args, "--out", out]);
  return { ...result, out, files: existsSync(out) ? readFolder(out) : {} };
}
const topOf = (files) => /<header>(.*)<\/header>/s.exec(files["report.html"])[1];

test("a district whose bikes all come back has no deficit, and every summary names it", async () => {
  const { files, logs } = await run("run", balanced, "--stations", stations, "--district", "retiro", "--lang", "es");
  expect(rowsOf(files["station-days/2020-04-23.csv"])).toEqual(["2020-04-23,2,25,25,0,25"]);
  expect(rowsOf(files["alerts.csv"])).toEqual([]);
  expect(JSON.parse(files["summary.json"])).toMatchObject({ counted: 50, filters: ["district: Retiro"] });
  expect(logs.at(-1).filters).toEqual(["district: Retiro"]);
  expect(topOf(files)).toContain("<strong>Filtrado por</strong> distrito: Retiro.");
});

test("--origin takes a district's name, and the report heads its deficits", async () => {
  const { files } = await run("run", balanced, "--stations", stations, "--origin", "RETIRO,4");
  expect(JSON.parse(files["summary.json"])).toMatchObject({
    counted: 25,
    filters: ["origin district: Retiro and station id 4"],
  });
  expect(topOf(files)).toContain(
    "Among the trips that start at the stations of Retiro and station id 4: Station 2 loses",
  );
});

test.each([
  [["--origin", "Retiro"], /A district's name needs --stations/],
  [["--origin", "Retro", "--stations", stations], /The districts are Centro, Retiro/],
  [["--area", "Retiro", "--stations", stations], /For a district, use --district/],
])("%j is refused", async (args, why) => {
  expect(await run("run", balanced, ...args)).toMatchObject({ code: 2, stderr: expect.stringMatching(why) });
});

test.each([["plan"], ["trial", "--split", "2020-04-23", "--vans", "1"], ["watch"]])(
  "%s refuses --origin",
  async (command, ...more) => {
    const { code, stderr, out } = await run(command, balanced, "--stations", stations, "--origin", 2, ...more);
    expect([code, existsSync(out)]).toEqual([2, false]);
    expect(stderr).toContain(`${command} refuses --origin`);
  },
);

test("the API has the area, the implausible durations, and the refusal of origins", async () => {
  const file = writeTrips(scratchFolder(), [...ride(2, 1, 2), ...ride(4, 3, 4), trip(0, 2, 3, { durationS: -1 })]);
  const { done, tables, implausibleDurations } = replay([file], { filters: { area: [2] } });
  expect(await done).toMatchObject({ counted: 3, filtered: 4 });
  expect((await tables)["stations-by-weekday"].map(({ station }) => station)).toEqual([2]);
  expect(await implausibleDurations).toBe(1);
  await expect(watch(file, { filters: { origins: [2] } }).done).rejects.toMatchObject({ code: "USAGE" });
});

test("a plan leaves out the trips that spill into another date, and divides by days that a filter emptied", async () => {
  const others = ["22", "23"].map((day) => trip(`2020-04-${day}T10:00Z`, 3, 4, { userType: 2 }));
  const file = writeTrips(scratchFolder(), [...ride(8, 1, 2), ...others, ...ride(6, 1, 2, "2020-04-24T01:00+02:00")]);
  const { files } = await run("plan", file, "--stations", stations, "--user-type", 1);
  expect(rowsOf(files["plan.csv"])).toEqual(["weekday,0,2,1,4,2.224"]);
});

test("a district's plan is the city's moves that start or end in it, and each van's sheet names it", async () => {
  const file = writeTrips(scratchFolder(), [...ride(5, 1, 3), ...ride(5, 4, 2), trip("2020-04-23T10:00Z", 1, 1)]);
  const [city, district] = await Promise.all(
    [[], ["--district", "Retiro", "--vans", 1]].map((more) => run("plan", file, "--stations", stations, ...more)),
  );
  expect(rowsOf(city.files["plan.csv"])).toEqual(["weekday,0,2,1,5,2.224", "weekday,0,3,4,5,2.224"]);
  expect(rowsOf(district.files["plan.csv"])).toEqual(["weekday,0,2,1,5,2.224"]);
  expect(district.stdout).toMatch(/weekday total +5 +11\.1 +1 +1 +0 +0\n/);
  expect(district.files["report.html"]).toMatch(/van-sheet">\n<h3>.*\n<p class="note">Filters: district: Retiro\./);
});

test("no page claims a filter of riders for stock", async () => {
  const stock = writeStock(scratchFolder(), "2020-04-23T00:00Z", 6);
  const filters = ["--user-type", 1, "--area", 2];
  const [alone, both] = await Promise.all([run("run", stock, ...filters), run("run", stock, balanced, ...filters)]);
  for (const { files } of [alone, both]) expect(topOf(files)).toContain("Filtered by</strong> area: station id 2.</p>");
  expect(topOf(alone.files)).not.toContain("user type");
  expect(topOf(both.files)).toContain("Trips are filtered by</strong> user type: annual pass. This leaves the stock");
});

test("a watcher of a feed keeps to its area, and its history takes no other", async () => {
  const feed = await serveFeed({ stations: ["a", "b"].map((id) => ({ id, bikes: 0 })) });
  onTestFinished(() => feed.close());
  const out = scratchFolder();
  const watcher = watch(feed.url, { out, filters: { area: ["b"] } });
  await until("outages are written", () => readFolder(out)["outages.csv"]);
  await watcher.stop();
  expect(rowsOf(readFolder(out)["outages.csv"]).map((row) => row[0])).toEqual(["b"]);
  await expect(watch(feed.url, { out }).done).rejects.toThrow("other filters (area: station id b)");
});
