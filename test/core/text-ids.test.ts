import { afterAll, expect, test } from "vitest";
import { TextIds } from "../../analyses/text-ids.ts";
import { ARRIVAL, Facts } from "../../domain/facts.ts";
import { StationKeys, stationKey } from "../../domain/station.ts";
import { replay } from "../../index.ts";
import { encodeRow, eventReader } from "../../schemas/events.ts";
import { encodeEmission, paneReader } from "../../schemas/panes.ts";
import { packRoutes, unpackRoutes } from "../../sinks/report/routes.ts";
import { fileWith, folderWith } from "../input/support.ts";
import { bicistream, cleanUp } from "../support/cli.ts";
import { readFolder } from "../support/core.ts";

afterAll(cleanUp);

const IDS = ["b", "5329.10", "10", "=Zoë", "009", "B"];
const HEADER = "start,duration,origin,destination,age_range\n";
const tripsFile = () => fileWith(HEADER + IDS.map((id) => `2021-03-04 08:00,60,${id},"a,b",3\n`).join(""));
const rowsIn = (csv) => csv.trimEnd().split("\n").slice(1);

async function resultsOf(options = {}) {
  const out = folderWith({});
  await replay([tripsFile()], { out, timeZone: "UTC", levels: { alertAt: 6 }, ...options }).done;
  return readFolder(out);
}

test("ids stay text in every file, after the numbers and by code unit", async () => {
  const files = await resultsOf();
  const inOrder = ["9", "10", "5329.10", "'=Zoë", "B", "b"];
  expect(rowsIn(files["tables/routes-by-age.csv"])).toEqual(inOrder.map((id) => `${id},"a,b",3,1,60.00`));
  const days = inOrder.map((id) => `2021-03-04,${id},1,0,1,`).toSpliced(5, 0, '2021-03-04,"a,b",0,6,-6,0');
  expect(rowsIn(files["station-days/2021-03-04.csv"])).toEqual(days);
  expect(files["alerts.csv"]).toContain('08:00+00:00,"a,b",surplus,,6');
  expect(files["tables/busiest-stations.csv"]).toContain('age_range,3,arrivals,"a,b",6\nage_range,3,departures,9,1');
  expect(rowsIn(files["tables/stations.csv"])).toContain("5329.10,,,,,,");
  expect(rowsIn(files["tables/zones-by-quarter.csv"])).toEqual([]);
});

test("hundreds of ids in a shuffled file are each counted at their own hour and weekday", async () => {
  const trips = Array.from({ length: 3000 }, (_, i) => ({ id: `S${(i * i) % 1201}`, date: 4 + ((i * 7) % 3) }));
  const out = folderWith({});
  const file = fileWith(HEADER + trips.map(({ id, date }) => `2021-01-0${date} 08:00:00,60,${id},,0\n`).join(""));
  await replay([file], { out, timeZone: "UTC" }).done;
  const files = readFolder(out);
  const tuesday = trips.filter(({ date }) => date === 5).map(({ id }) => id);
  const expected = [...new Set(tuesday)].sort().map((id) => `${id},${tuesday.filter((each) => each === id).length}`);
  const cells = (rows, ...columns) => rows.map((row) => columns.map((column) => row.split(",")[column]).join());
  expect(cells(rowsIn(files["station-hours/2021-01-05.csv"]), 1, 2)).toEqual(expected);
  expect(cells(rowsIn(files["station-days/2021-01-05.csv"]), 1, 2)).toEqual(expected);
  const weekdays = rowsIn(files["tables/stations-by-weekday.csv"]).filter((row) => row.includes(",tue,"));
  expect(cells(weekdays, 0, 2)).toEqual(expected);
});

test("filters take text ids, which are above any number", async () => {
  const summaryOf = async (filters) => JSON.parse((await resultsOf({ filters }))["summary.json"]);
  const chosen = { counted: 3, filters: ["origin station id: 9, 5329.10, b"] };
  expect(await summaryOf({ origins: ["b", "5329.10", 9] })).toMatchObject(chosen);
  expect(await summaryOf({ maxStation: 1000 })).toMatchObject({ counted: 0 });
});

test("BiciMAD has none", async () => {
  await expect(resultsOf({ system: "BiciMAD" })).rejects.toThrow("has station ids that are text");
});

test("Montréal's names serve as ids", async () => {
  const header = "STARTSTATIONNAME,STARTSTATIONLATITUDE,STARTSTATIONLONGITUDE,ENDSTATIONNAME,STARTTIMEMS,ENDTIMEMS";
  const out = folderWith({});
  await replay([fileWith(`${header}\nMétro / Elm,45.5,-73.6,Parc,1653343831220,1653344213703\n`)], { out }).done;
  expect(readFolder(out)["station-hours/2022-05-23.csv"]).toContain("18:00-04:00,Métro / Elm,1,0,1");
});

test("a history knows its ids after a restart, also those that no later trip names", async () => {
  const out = folderWith({});
  const args = ["watch", "-", "--out", out, "--port", 0, "--system", "Acme", "--time-zone", "UTC"];
  for (const ends of ["X1,X2", "X3,X3"]) {
    const { code, stderr } = await bicistream(args, { input: `${HEADER}2021-03-04 08:00,60,${ends},0\n` });
    expect(code, stderr).toBe(0);
  }
  const stations = rowsIn(readFolder(out)["station-days/2021-03-04.csv"]).map((row) => row.split(",")[1]);
  expect(stations).toEqual(["X1", "X2", "X3"]);
});

test("records carry the ids as text", () => {
  const key = stationKey("JC105");
  const facts = new Facts();
  const trip = { startMs: 1e12, durationS: 5, origin: 7, destination: key, user: null, userType: 1, ageRange: 0 };
  facts.pushMovement(ARRIVAL, trip);
  const bytes = Buffer.from(encodeRow(facts, 0));
  expect(bytes.includes("JC105")).toBe(true);
  expect(eventReader().read(bytes)).toEqual({ kind: "arrival", trip });

  const day = { kind: "flows", window: "day", number: 1, flows: [{ station: key, departures: 1, arrivals: 0 }] };
  const values = encodeEmission({ partition: 0, offset: 3, panes: new TextIds({}).listed([day]) });
  const panes = Array.from(values, (value) => paneReader().read(Buffer.from(value)).pane);
  expect(panes).toMatchObject([{ kind: "ids", ids: ["JC105"] }, day]);
});

test("the report's routes keep them", () => {
  const columns = ["origin", "destination", "age_range", "trips", "mean_duration_s"].map((name) => ({ name }));
  const routes = unpackRoutes(
    packRoutes({
      columns,
      rows: [
        [0, "B", 1, 1, 5],
        ["A", "B", 1, 1, 5],
      ],
    }),
  );
  expect(routes).toMatchObject([
    { origin: 0, destination: "B" },
    { origin: "A", destination: "B" },
  ]);
});

test("keys never change, and only an id whose hash is taken gets the next one", () => {
  const keys = new StationKeys(["JC105", "S12xmsoc2"]);
  expect([keys.keyOf("JC105"), keys.hasCollisions]).toEqual([-265043536, false]);
  const taken = keys.keyOf("S12xmsoc2");
  expect(new StationKeys().keyOf("S3vgc3e69")).toBe(taken);
  expect([keys.keyOf("S3vgc3e69"), keys.idOf(taken), keys.hasCollisions]).toEqual([taken - 1, "S12xmsoc2", true]);
});
