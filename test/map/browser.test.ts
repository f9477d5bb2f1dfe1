import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { renderReport } from "../../sinks/report/report.ts";
import { eventually, region, textOf, useBrowser } from "../monitor/browsing.ts";
import { City } from "../monitor/city.ts";
import { inputOf, trips } from "../report/fixture.ts";
import { seriousViolations } from "../support/accessibility.ts";
import { describeWithBrowser } from "../support/browser.ts";
import { cleanUp, scratchFolder, start } from "../support/cli.ts";

afterAll(cleanUp);

const MARKUP = "<img src=x onerror=alert(1)>Este";

/** Three districts side by side. The western one loses 15 bikes to the next, and the third has no station. */
function writeCity(folder) {
  const rides = (count, origin, destination) =>
    Array.from({ length: count }, (_, at) =>
      JSON.stringify({
        _id: `${origin} ${destination} ${at}`,
        unplug_hourTime: "2019-06-03T06:00:00Z",
        travel_time: 600,
        idunplug_station: origin,
        idplug_station: destination,
      }),
    );
  const features = ["Oeste", MARKUP, "Campo"].map((name, at) => {
    const [west, east] = [-3.72 + 0.02 * at, -3.7 + 0.02 * at];
    const ring = [west, east, east, west].map((longitude, corner) => [longitude, corner < 2 ? 40.4 : 40.43]);
    return { type: "Feature", properties: { name }, geometry: { type: "Polygon", coordinates: [ring] } };
  });
  writeFileSync(join(folder, "trips.json"), [...rides(20, 1, 2), ...rides(5, 2, 1), ...rides(3, 1, 3)].join("\n"));
  writeFileSync(join(folder, "districts.json"), JSON.stringify({ type: "FeatureCollection", features }));
  writeFileSync(
    join(folder, "stations.csv"),
    "id,name,latitude,longitude\n1,Sol,40.41,-3.71\n2,Colón,40.42,-3.69\n3,Ópera,40.42,-3.715\n",
  );
}

const district = (page, name) => page.locator(`.map [data-district="${name}"]`);
const fillOf = (page, name) => eventually(() => district(page, name).evaluate((shape) => shape.style.fill));
const dot = (page, id) => page.locator(`.map [data-station="${id}"]`);

async function middleOf(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  return { x: x + width / 2, y: y + height / 2 };
}

describeWithBrowser("the map", () => {
  const open = useBrowser();
  let dashboardUrl;
  let report;

  beforeAll(async () => {
    const cwd = scratchFolder();
    writeCity(cwd);
    const run = ["run", "trips.json", "--stations", "stations.csv", "--stations", "districts.json"];
    const served = start([...run, "--serve", "--port", 0, "--out", "served"], { cwd });
    await start([...run, "--out", "out"], { cwd }).succeeds();
    report = readFileSync(join(cwd, "out/report.html"), "utf8");
    dashboardUrl = await served.url();
  });

  async function openReport(markup = report, options = {}) {
    const page = await open("about:blank", options);
    await page.setContent(markup);
    return page;
  }

  it.each([
    ["report", () => openReport(), "Deficit, by district: −15 bikes a day"],
    ["dashboard", () => open(dashboardUrl), "District's running deficit: −15"],
  ])("of the %s shades districts, draws flows, keeps names as text and passes axe", async (_, openPage, figure) => {
    const page = await openPage();
    await fillOf(page, "Oeste").toContain("--short-2");
    await fillOf(page, MARKUP).toContain("--over-2");
    await fillOf(page, "Campo").toBe("");
    await textOf(page.locator(".district-name")).toBe(`OESTE ${MARKUP.toUpperCase()}`);

    // The dots are drawn on a separate layer, which must line up with the outlines.
    await dot(page, 1).hover();
    await textOf(page.getByRole("tooltip")).toMatch(/^Sol.*18 bikes/);
    const [west, sol] = [await district(page, "Oeste").boundingBox(), await middleOf(dot(page, 1))];
    expect((sol.x - west.x) / west.width).toBeCloseTo(1 / 2, 1);
    expect((sol.y - west.y) / west.height).toBeCloseTo(2 / 3, 1);

    const colon = await middleOf(dot(page, 2));
    await page.mouse.move(colon.x, sol.y);
    await textOf(page.getByRole("tooltip")).toBe(`${MARKUP} ${figure}`);
    expect(await page.locator("img").count()).toBe(0);

    const widths = () =>
      page.locator(".map .flow").evaluateAll((all) => all.map((line) => line.getAttribute("stroke-width")));
    await eventually(widths).toEqual(["1.2375", "1.5625", "4"]);
    for (const colorScheme of ["light", "dark"]) {
      await page.emulateMedia({ colorScheme });
      await eventually(() => page.evaluate("getComputedStyle(document.body).color")).toBe(
        colorScheme === "dark" ? "rgb(233, 235, 238)" : "rgb(27, 30, 35)",
      );
      expect(await seriousViolations(page)).toEqual([]);
    }
    await page.getByLabel(/^Strongest flows/).uncheck();
    await eventually(widths).toEqual([]);
  });

  it("zooms by keyboard, selects the station near a click, and speaks Spanish", async () => {
    const page = await open(`${dashboardUrl}/?lang=es`);
    await page.getByLabel("Mayores flujos hasta ahora").waitFor();
    const distance = async () => (await middleOf(dot(page, 2))).x - (await middleOf(dot(page, 1))).x;
    const before = await distance();
    await page.getByRole("application", { name: "Mapa de estaciones" }).press("-");
    await eventually(async () => Math.abs((await distance()) - before / 2)).toBeLessThan(2);
    await eventually(() => page.locator(".leaflet-zoom-anim").count()).toBe(0);
    const { x, y } = await middleOf(dot(page, 2));
    await page.mouse.click(x + 10, y);
    await eventually(() => new URL(page.url()).hash).toBe("#station=2");
    expect(await page.getByRole("button", { name: "Acercar" }).count()).toBe(1);
  });

  it("shades by the fresh stock of open stations, and gives 2,200 stations dots that leave room", async () => {
    const city = new City();
    const rings = [[40.3, 40.3, 40.5, 40.5].map((latitude, corner) => [latitude, corner % 3 === 0 ? -3.8 : -3.6])];
    Object.defineProperty(city.totals, "outlines", { value: [{ district: "Centro", rings }] });
    for (let at = 0; at < 2200; at++) {
      const place = { latitude: 40.31 + Math.floor(at / 44) * 0.0036, longitude: -3.79 + (at % 44) * 0.0042 };
      city.name(String(at), `Stop ${at}`, { place, district: "Centro" });
    }
    city.read("06-03 08:00", "1", 24).read("06-03 12:00", "2", 24, 0, true).read("06-03 12:00", "3", 6);
    const page = await open((await city.tick("06-03 12:00").serve()).url);
    await fillOf(page, "Centro").toContain("--short-2");
    expect(await page.locator(".map .dot").count()).toBe(2200);
    const [one, next] = [await dot(page, 1000).boundingBox(), await dot(page, 1001).boundingBox()];
    expect(one.x + one.width).toBeLessThan(next.x);
    await dot(page, 3).click();
    await textOf(region(page, "Station detail")).toContain("Stop 3");
  });

  it("is framed again for the paper", async () => {
    const page = await openReport();
    await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
    const map = await page.locator(".map").boundingBox();
    expect(map.width).toBe(430);
    for (const id of [1, 2, 3]) {
      const { x } = await middleOf(dot(page, id));
      expect(Math.abs(x - map.x - map.width / 2)).toBeLessThan(map.width / 2);
    }
  });

  it("stands beside a chart of twelve months whose labels do not touch, even on a phone", async () => {
    const year = Array.from({ length: 12 }, (_, at) => trips(2, `2019-${String(at + 1).padStart(2, "0")}-10T08`, 1, 2));
    const page = await openReport(renderReport(inputOf(year.flat())), { viewport: { width: 360, height: 700 } });
    const boxes = await page
      .getByRole("img", { name: "Trips by month" })
      .locator("text")
      .evaluateAll((texts) => texts.map((text) => text.getBoundingClientRect().toJSON()));
    const overlap = (a, b) =>
      Math.min(a.right - b.left, b.right - a.left, a.bottom - b.top - 3, b.bottom - a.top - 3) > 0;
    expect(boxes.length).toBeGreaterThan(8);
    expect(boxes.filter((a) => boxes.some((b) => a !== b && overlap(a, b)))).toEqual([]);
  });
});
