/** The service report, and every part of the pages in both languages and both themes, in Chromium. */
import { afterAll, afterEach, beforeAll, expect, it } from "vitest";
import { en } from "../../messages/report/en.ts";
import { en as service } from "../../messages/service/en.ts";
import { renderReport } from "../../sinks/report/report.ts";
import { trialPage } from "../../vans/files/trial-page.ts";
import { Roads } from "../../vans/plan/roads.ts";
import { planRounds } from "../../vans/plan/routes/rounds.ts";
import { seriousViolations } from "../support/accessibility.ts";
import { describeWithBrowser, launchBrowser, newPage } from "../support/browser.ts";
import { calendar } from "../support/core.ts";
import { HOUR } from "../support/trips.ts";
import { inputOf, WEEK } from "./fixture.ts";
import { serviceOf, station, stockReport, TOWN, TWO_DAYS } from "./stock-fixture.ts";

const HOSTILE = "<img src=x onerror=alert(1)></script>{a}'";
const MOVE = { dayType: "weekday", band: 1, origin: "2", destination: "1", bikes: 4, km: 1.4 };

/** Trips, stock, a plan and its sheets on one page. */
async function wholeReport(language) {
  const fleet = { vans: 1, capacity: 10, depot: "3", roads: new Roads(TOWN) };
  const rounds = await planRounds([{ dayType: "weekday", band: 1, moves: [MOVE] }], fleet);
  const stations = new Map(TOWN.map((each) => [each.id, each]));
  return renderReport(inputOf(WEEK, { language, stations, service: serviceOf(TWO_DAYS), plan: [MOVE], rounds }));
}

describeWithBrowser("the pages in a browser", () => {
  let [browser, page, faults] = [];

  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());
  afterEach(async () => {
    const text = await page.locator("body").innerText();
    await page.close();
    expect(faults).toEqual([]);
    expect(text).not.toMatch(/NaN|undefined|Infinity|null|\[object/);
  });

  async function open(markup, options = {}) {
    faults = [];
    page = await newPage(browser, options);
    page.on("request", (request) => faults.push(request.url()));
    page.on("console", (message) => faults.push(message.text()));
    page.on("pageerror", (error) => faults.push(error.message));
    await page.setContent(markup);
    const folded = await page.$$eval("#charts details", (all) => all.map((each) => each.setAttribute("open", "")));
    await eventually(() => page.locator("#charts details table").count()).toBe(folded.length);
  }
  const eventually = (read) => expect.poll(read);
  const rowsIn = (part) =>
    page.$$eval(`${part} tbody tr`, (rows) =>
      rows.map((row) => Array.from(row.cells, (cell) => cell.textContent.replaceAll("\u00a0", " ")).join(" | ")),
    );

  it("shows the service by station, district, date, outage and neighbour", async () => {
    await open(stockReport(TWO_DAYS));
    expect(await page.locator("section").evaluateAll((all) => all.map(({ id }) => id).join())).toBe(
      "service,service-times,outages,neighbours,lost-rentals,about",
    );
    expect(await rowsIn("#service")).toEqual([
      "Alto (id 1) | 8.3% | 0% | 0% | 1 | 100%",
      "Río (id 2) | 4.2% | 0% | 0% | 1 | 100%",
      "Parque (id 3) | 0% | 25% | 12.5% | 1 | 50%",
      "Centro | 2 | 6.3% | 0% | 0% | 100%",
      "Retiro | 1 | 0% | 25% | 12.5% | 50%",
    ]);
    expect((await rowsIn("#service-times")).at(-1)).toBe("Tuesday 3 September 2019 | 12.5% | 0% | 0% | 66.7%");
    expect(await page.locator("#service-times").innerText()).toContain("No such day was observed.");
    expect(await rowsIn("#neighbours")).toEqual([
      "Alto (id 1) | Río (id 2) | 2 h | 0 | 4.2% | 334",
      "Parque (id 3) | Río (id 2) | 0 | 0 | 0% | 667",
    ]);
    expect(await page.locator("#service .dot[data-station]").count()).toBe(3);
    await page.locator("#service").getByLabel("State").selectOption({ label: "Full" });
    await eventually(() => page.locator("#service .ranking li").allTextContents()).toEqual(["Parque 6\u00a0h"]);
    await page.locator("#outages").getByLabel("State").selectOption({ label: "Closed" });
    await eventually(() => rowsIn("#outages")).toEqual([
      expect.stringMatching(/^Parque .* 2019, 20:00 \| 2 Sept? 2019, 23:00 \| 3 h$/),
    ]);
  });

  it("gives no share to a station that was never observed, and keeps hostile names as text", async () => {
    const once = { ...TWO_DAYS[0], station: "4", timeMs: TWO_DAYS[0].timeMs + HOUR };
    const stations = [station("1", HOSTILE, 0, HOSTILE), station("4", "Nueva", 3)];
    await open(stockReport([...TWO_DAYS, once], { stations }));
    expect(await rowsIn("#service")).toContain("Nueva (id 4) | – | – | – | 0 | 0%");
    for (const part of [".findings", ".ranking", "#outages", "#neighbours"])
      expect(await page.locator(part).textContent()).toContain(HOSTILE);
    expect(await page.locator("img").count()).toBe(0);
  });

  it("is accessible in English and the light theme", async () => {
    await open(await wholeReport("en"));
    expect(await seriousViolations(page)).toEqual([]);
  });

  it("is all in Spanish, accessible in the dark theme, and cuts no row on a phone", async () => {
    await open(await wholeReport("es"), { colorScheme: "dark", viewport: { width: 360, height: 700 } });
    expect(await page.title()).toBe("Viajes de BiciMAD, 2–7 de septiembre de 2019");
    expect(await rowsIn("#service")).toContain("Alto (id 1) | 8,3 % | 0 % | 0 % | 1 | 100 %");
    expect(await page.locator("#van-routes").innerText()).toContain("Recoger 4 bicis");
    const labels = await page.$$eval("[aria-label], [title], [placeholder]", (all) =>
      all.flatMap((each) => [each.ariaLabel, each.title, each.placeholder]),
    );
    const shown = await page.locator("body").innerText();
    const said = [shown, ...labels].join("\n").replace(/\S+\.csv|\S+\/|Powered by EMT/g, "");
    const english = Object.values({ ...en, ...service }).filter((message) => !message.includes("{"));
    expect(said.split(/[\n\t]/).filter((line) => english.includes(line))).toEqual([]);
    expect(said.match(/.*\b(the|of|and|by|stations?|trips?|bikes?|days?)\b.*/gi)).toBeNull();
    const cut = await page.$$eval("html, nav, .card, .scroll", (all) =>
      all.filter((each) => each.scrollWidth > each.clientWidth).map((each) => each.textContent.trim().slice(0, 80)),
    );
    expect(cut).toEqual([]);
    expect(await seriousViolations(page)).toEqual([]);
  });

  it("tells a trial in Spanish", async () => {
    const entry = (policy, vans, noBike) => ({
      policy,
      vans,
      trips: 12_000,
      noBike,
      noDock: 0,
      bikesMoved: 0,
      vanKm: 0,
    });
    const entries = [entry("none", 0, 90), entry("threshold", 1, 40), entry("bicistream", 1, 1)];
    const trial = { calendar, split: 0, to: 1, docks: new Map([["1", 9]]), capacity: 20, depot: "1", fill: 0.315 };
    await open(trialPage({ entries, trial, duplicates: 1, simulated: true }, "es"));
    const text = await page.locator("body").innerText();
    expect(text).toContain("Sin furgonetas, en 12.000 viajes hay 90 fallos. Con 1 furgoneta, la regla de umbral los");
    expect(text).toMatch(/del 1 de enero de 1970 .* en 1 estación,.*el 31,5\s% .*1 viaje repetido\./s);
    expect(await seriousViolations(page)).toEqual([]);
  });
});
