import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, afterEach, beforeAll, expect, it } from "vitest";
import { TABLES } from "../../analyses/list.ts";
import { NO_FILTERS } from "../../domain/filters.ts";
import { renderReport } from "../../sinks/report/report.ts";
import { MOST_ROUTES } from "../../sinks/report/routes.ts";
import { describeWithBrowser, launchBrowser, newPage } from "../support/browser.ts";
import { catalogue, inputOf, NAMED, trips, WEEK } from "./fixture.ts";

const HOSTILE = "<img src=x onerror=alert(1)></script><!--{a|b}$&";
const MOVE = { dayType: "weekday", band: 1, origin: "2", destination: "1", bikes: 4, km: 1.4 };

describeWithBrowser("report.html in a browser", () => {
  let browser;
  let folder;
  let page;
  let faults;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "bicistream-report-"));
    browser = await launchBrowser();
  });
  afterAll(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true });
  });
  afterEach(async () => {
    const text = await page.locator("body").innerText();
    await page.close();
    expect(faults).toEqual([]);
    expect(text).not.toMatch(/NaN|undefined|Infinity|null|\[object/);
  });

  /** From disk. Any request, console message, dialog or uncaught error then fails the test. */
  async function open(input, options = {}) {
    const file = join(folder, "report.html");
    const url = pathToFileURL(file).href;
    writeFileSync(file, renderReport(input));
    faults = [];
    page = await newPage(browser, options);
    page.on("request", (request) => request.url() === url || faults.push(request.url()));
    page.on("console", (message) => faults.push(message.text()));
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
    await page.goto(url);
  }

  async function unfoldTables() {
    const folded = await page.$$eval("details", (all) => all.map((details) => details.setAttribute("open", "")).length);
    await expect.poll(() => page.locator("details table").count()).toBe(folded);
  }

  const table = (csv) => page.locator(`[data-csv="${csv}"]`);
  const column = (csv, nth) => table(csv).locator(`td:nth-child(${nth})`).allTextContents();
  const chart = (label) => page.getByRole("img", { name: label });
  const eventually = (read) => expect.poll(read);

  it("leaves the hours that spill into another month out of every mean per day", async () => {
    const spilt = [
      ...trips(4, "2019-10-25T01", 1, 2),
      ...trips(1, "2019-10-25T12", 3, 3),
      ...trips(9, "2019-11-01T01", 1, 2),
    ];
    await open(inputOf(spilt));
    await unfoldTables();
    expect(await page.locator(".findings").innerText()).toMatch(/4 bikes a day.*A weekday averages 5 trips/s);
    expect(await table("tables/deficit-by-band.csv").locator("tbody tr").first().innerText()).toMatch(/13\s+4\.00$/);
    await chart("Mean trips by weekday").hover();
    await eventually(() => chart("Mean trips by weekday").locator(".tooltip").innerText()).toMatch(
      /Mean of 1 Friday\s+Trips:?\s+5\b/,
    );
  });

  it("heads every deficit with the origins that it is among", async () => {
    await open(inputOf(WEEK, { filters: { ...NO_FILTERS, origins: [1, 2] } }));
    const headings = await page.locator("#deficit h3, #deficit summary").allInnerTexts();
    expect(headings).toEqual(Array(4).fill(expect.stringContaining("among the trips that start at station id 1–2")));
  });

  it("draws every chart and names every table's CSV", async () => {
    await open(inputOf(WEEK, { stations: NAMED }));
    await unfoldTables();
    const shapes = await page.$$eval(".chart", (charts) =>
      charts.map((each) => each.querySelectorAll("svg path").length),
    );
    expect(shapes).toHaveLength(17);
    expect(Math.min(...shapes)).toBeGreaterThan(1);
    expect((await page.locator(".source code").allTextContents()).sort()).toEqual(
      TABLES.map(({ name }) => `tables/${name}.csv`).sort(),
    );
    expect(await column("tables/user-types.csv", 1)).toEqual(["Annual pass", "Staff"]);
  });

  it("keeps a hostile name as text, in findings, charts, tooltips, pickers and tables", async () => {
    await open(
      inputOf(WEEK, {
        stations: catalogue({ 1: HOSTILE, 2: "Río", 13: HOSTILE }),
        filters: { ...NO_FILTERS, origins: [HOSTILE] },
        plan: [MOVE],
      }),
    );
    await unfoldTables();
    await chart("Stations with the most round trips").hover({ position: { x: 400, y: 12 } });
    await eventually(() => page.locator("#busiest .tooltip").textContent()).toContain(HOSTILE);
    for (const part of [".notice", ".findings", ".ranking.lose", "#stations select", '[data-csv="plan.csv"]']) {
      expect(await page.locator(part).textContent()).toContain(HOSTILE);
    }
    expect(await chart("Deficit per station and band on weekdays").textContent()).toContain("<img src=x");
    expect(await page.locator("img").count()).toBe(0);
  });

  it("draws stations that are named like the properties of every object", async () => {
    await open(inputOf(WEEK, { stations: catalogue({ 1: "constructor", 2: "__proto__", 13: "toString" }) }));
    expect(await chart("band on weekdays").textContent()).toMatch(/constructor.*__proto__/);
    expect(await chart("most round trips").textContent()).toContain("toString");
  });

  it("runs no script but its own", async () => {
    await open(inputOf(WEEK));
    await page.evaluate(() => {
      document.body.appendChild(document.createElement("script")).textContent = "document.title = 'taken'";
    });
    await eventually(() => faults).toEqual([expect.stringContaining("Content Security Policy")]);
    faults = [];
    expect(await page.title()).toBe("BiciMAD trips, 2–7 September 2019");
  });

  it("gives a sentence and no chart for no data", async () => {
    await open(inputOf([]));
    expect(await page.locator("header").innerText()).toContain("nothing to chart");
    expect(await page.locator("svg").count()).toBe(0);
  });

  it("gives sentences for no user codes, no ages and no places", async () => {
    await open(inputOf(WEEK.map((trip) => ({ ...trip, user: null, ageRange: 0 }))));
    expect(await page.locator("#about").innerText()).toMatch(/have no ages.* user codes/);
    expect(await page.locator("body").innerText()).not.toContain("Unique users");
    expect(await page.locator("#routes").count()).toBe(0);
    expect(await page.locator("#deficit").innerText()).toContain("No station's location is known");
  });

  it.each([
    ["no station", trips(1, "2019-09-07T08", null, null), "None of these trips names a station."],
    ["one end", trips(1, "2019-09-07T08", null, 2), "No station loses bikes then."],
    ["a round trip", trips(1, "2019-09-02T08", 1, 1), "No trip took a bike from one station to another."],
    ["a negative duration", trips(1, "2019-09-02T08", 1, 2, { durationS: -90 }), "1 trip has one"],
    ["a stray year", [...WEEK, ...trips(1, "1970-01-05T08", 1, 2)], "5 January 1970 – 7 September 2019"],
    [
      "a date spilled into",
      [...trips(40, "2019-09-30T08", 1, 2), ...trips(1, "2019-10-01T00", 1, 2)],
      "Before 03:00 only: 1 date. 1 October 2019 (1 trip, 00:00–01:00).",
    ],
    ["no day at all", trips(3, "2019-10-01T01", 1, 2), "There is no weekday to take a mean over."],
  ])("holds up with %s", async (_, all, sentence) => {
    await open(inputOf(all, { stations: NAMED }));
    await unfoldTables();
    expect(await page.locator("body").innerText()).toContain(sentence);
  });

  it("sorts and searches a long table, whatever the accents", async () => {
    const all = Array.from({ length: 30 }, (_, at) => trips(at + 1, "2019-09-02T08", at + 1, at + 1)).flat();
    const csv = "tables/round-trips.csv";
    await open(inputOf(all, { stations: NAMED }));
    await unfoldTables();
    expect((await column(csv, 2)).slice(0, 2)).toEqual(["30", "29"]);
    await table(csv).getByRole("button", { name: "Station" }).click();
    await eventually(async () => (await column(csv, 2)).slice(0, 5)).toEqual(["1", "13", "2", "3", "4"]);
    await table(csv).getByRole("button", { name: "Show more" }).click();
    await eventually(() => column(csv, 2)).toHaveLength(30);
    await table(csv).getByRole("searchbox").fill("RIO");
    await eventually(() => column(csv, 1)).toEqual(["Río (id\u00a02)"]);
  });

  it("shows the station and the route that are picked", async () => {
    await open(inputOf(WEEK, { stations: NAMED }));
    await page.getByLabel("Station", { exact: true }).selectOption({ label: "Parque (id\u00a013)" });
    await chart("by weekday at Parque").hover();
    await eventually(() => page.locator("#stations .tooltip p").allTextContents()).toEqual([
      "Mean of 1 Tuesday",
      "Departures: 2",
      "Arrivals: 2",
    ]);
    expect(await chart("from Alto to Río").textContent()).toMatch(/41–65 \(3 trips\).*15\smin/);
    await page.getByLabel("From", { exact: true }).selectOption({ label: "Río (id\u00a02)" });
    expect(await chart("from Río to Alto").textContent()).toMatch(/45\smin/);
  });

  it("draws the van's moves for the chosen day type and band", async () => {
    const plan = [MOVE, { ...MOVE, band: 5, bikes: 1 }, { ...MOVE, band: 5, origin: "1", destination: "2", bikes: 2 }];
    const arrows = () => page.locator(".map .move").count();
    await open(inputOf(WEEK, { stations: NAMED, plan }));
    expect(await arrows()).toBe(1);
    await page.getByLabel("Band", { exact: true }).selectOption({ label: "18:00–21:00" });
    await eventually(arrows).toBe(2);
    await page.getByLabel("Day type").selectOption({ label: "Weekend" });
    await eventually(arrows).toBe(0);
    expect(await column("plan.csv", 5)).toEqual(["4", "2", "1"]);
  });

  it("leaves a station at 0°, 0° off the map, and says so", async () => {
    const stations = new Map(NAMED).set("13", { ...NAMED.get("13"), place: { latitude: 0, longitude: 0 } });
    await open(inputOf([...WEEK, ...trips(1, "2019-09-02T08", 13, 1)], { stations }));
    expect(await page.locator("#deficit").innerText()).toContain(
      "Not shown, because the location is unknown: 1 station.",
    );
  });

  it("says which routes it left out, and where they are", async () => {
    const input = inputOf(WEEK);
    const rows = Array.from({ length: MOST_ROUTES + 1 }, (_, at) => [at, 2, 4, at === 1 ? 2 : 1, 600]);
    await open({ ...input, tables: { ...input.tables, "routes-by-age": { ...input.tables["routes-by-age"], rows } } });
    expect(await page.locator("#routes").innerText()).toContain(
      "240,000 rows with fewer than 2 trips. They are all in tables/routes-by-age.csv.",
    );
  });

  it("fits a phone, follows the dark theme, and prints dark on white", async () => {
    const stations = catalogue({ 1: "Glorieta".repeat(20), 2: "Río", 13: "Parque" });
    await open(inputOf(WEEK, { stations, plan: [MOVE] }), {
      viewport: { width: 340, height: 700 },
      colorScheme: "dark",
    });
    await unfoldTables();
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340);
    expect(await background()).toBe("rgb(17, 21, 26)");
    await page.emulateMedia({ media: "print" });
    expect(await background()).toBe("rgb(255, 255, 255)");
  });
});
