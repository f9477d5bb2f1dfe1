import { once } from "node:events";
import { createServer } from "node:http";
import { expect, it, onTestFinished, vi } from "vitest";
import { MINUTE_MS } from "../../domain/calendar.ts";
import { silenceOf } from "../../sinks/silence.ts";
import { describeWithBrowser } from "../support/browser.ts";
import { eventually, region, textOf, useBrowser } from "./browsing.ts";
import { at, City } from "./city.ts";

function morning() {
  const city = new City().name("1", "Puerta del Sol", { number: "27" }).name("2", "Colón").name("3", "Atocha");
  city.ride("06-03 08:00", 1, 2, 25).ride("06-03 10:00", 2, 1, 20);
  city.read("06-03 08:00", "1", 9).read("06-03 12:00", "1", 0).read("06-03 12:00", "2", 24);
  return city.read("06-03 12:00", "3", 0, 0, true).tick("06-03 12:00");
}
const dot = (page, id) => page.locator(`.map [data-station="${id}"]`);

describeWithBrowser("the page", () => {
  const open = useBrowser();

  it("waits for the stream, and then says in the city's time where the van should go", async () => {
    const city = new City();
    const page = await open((await city.serve()).url);
    await textOf(page.locator("main")).toContain("Waiting for the stream");
    city.changes.next(Object.assign(morning().totals, { simulated: true }));

    await textOf(page.locator("header")).toMatch(/12:00 Mon 3 Jun 2019.*Simulated data/);
    await textOf(region(page, "Need bikes")).toContain("Puerta del Sol");
    await textOf(region(page, "Need docks")).toContain("Colón");
    await textOf(region(page, "Next van moves")).toMatch(/\d+ bikes from Colón to Puerta del Sol/);
    await eventually(() => dot(page, "1").getAttribute("class")).toContain("empty");
    await eventually(() => dot(page, "3").getAttribute("class")).toBe("dot closed");
    await textOf(page.locator("footer")).not.toContain("EMT");
  });

  it("works by keyboard alone, and keeps the selection in the address", async () => {
    const page = await open((await morning().serve()).url);
    await region(page, "Need bikes").waitFor();
    await page.keyboard.type("/27");
    await page.keyboard.press("Enter");
    await textOf(region(page, "Station detail")).toMatch(/Puerta del Sol.*Forecast/);

    await page.getByRole("slider").focus();
    for (let i = 0; i < 3; i++) await page.keyboard.press("ArrowLeft");
    await eventually(() => new URL(page.url()).hash).toBe("#station=1&at=2019-06-03T07:00Z");
    await page.reload();
    await textOf(page.locator("header")).toMatch(/09:00.*Looking back/);
    await textOf(region(page, "Station detail")).toContain("Bikes 9 Free docks 15 Running deficit +25");

    await page.keyboard.press("Escape");
    await page.getByRole("button", { name: "At risk 1" }).press("Enter");
    await textOf(region(page, "Open alerts")).toContain("Puerta del Sol Deficit since 08:00 · peak 25");
    await page.goBack();
    await region(page, "Station detail").waitFor();
    await page.getByRole("button", { name: "Now" }).press("Enter");
    await textOf(page.locator("header")).toMatch(/12:00.*Replay/);
  });

  it("hands the focus back to the row that opened a station", async () => {
    const page = await open((await morning().serve()).url);
    await page.getByRole("button", { name: "Other 1" }).click();
    await region(page, "Open alerts")
      .getByRole("button", { name: /Atocha/ })
      .press("Enter");
    await textOf(page.locator(":focus")).toMatch(/^Atocha.*Closed Read at 12:00/);
    await page.keyboard.press("Escape");
    await textOf(page.locator(":focus")).toContain("Atocha Closed since 12:00");
  });

  it("draws a ranked chart where stations have no places", async () => {
    const page = await open((await new City().ride("06-03 08:00", 7, 8, 4).tick("06-03 09:00").serve()).url);
    await textOf(page.getByRole("list", { name: "Stations, ranked" })).toBe("Station 7 +4 Station 8 −4");
    await textOf(page.locator("footer")).toContain("Powered by EMT de Madrid");
  });

  it("says so when the address names no station", async () => {
    const page = await open(`${(await morning().serve()).url}/#station=..%2Fview&at=soon`);
    await textOf(region(page, "Station detail")).toContain("No station has this id.");
  });

  it("turns stale by itself while a live feed says nothing new", async () => {
    vi.useFakeTimers({ toFake: ["Date"], now: at("06-03 08:01") });
    onTestFinished(() => vi.useRealTimers());
    const city = new City().name("1", "Sol").read("06-03 08:00", "1", 0).tick(Date.now(), { replay: null });
    const page = await open((await city.serve()).url);
    await region(page, "Need bikes").getByText("Sol").waitFor();

    vi.setSystemTime(Date.now() + 30 * MINUTE_MS);
    await page.getByText("no station has reported since 08:00, 31 min ago").waitFor();
    expect(await dot(page, "1").getAttribute("class")).toBe("dot stale");
    expect(await region(page, "Open alerts").innerText()).toContain("Empty since 08:00 · stale");
  });

  it("does not claim to have stopped when only the ticks have", async () => {
    vi.useFakeTimers({ toFake: ["Date"], now: at("06-03 08:40") });
    onTestFinished(() => vi.useRealTimers());
    const city = new City().ride("06-03 08:05", 1, 2).tick("06-03 08:10", { replay: null });
    city.vitals.findTrouble = () => silenceOf(city.totals);
    const page = await open((await city.serve()).url);
    await textOf(page.getByRole("status")).toMatch(/^Part of this page is held up. No tick has come since 08:10/);
    await textOf(page.locator("header")).toContain("Held up");
  });

  it("fits a phone, with both lists on the first screen", async () => {
    const page = await open((await morning().serve()).url, { viewport: { width: 360, height: 740 }, hasTouch: true });
    const row = region(page, "Need docks").getByRole("button");
    expect((await row.boundingBox()).y).toBeLessThan(640);
    await row.tap();
    await region(page, "Station detail").getByRole("img").first().waitFor();
    expect(await region(page, "Station detail").boundingBox()).toMatchObject({ x: 0, y: 0, width: 360 });
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);
  });

  it("follows the system's theme until one is chosen", async () => {
    const page = await open((await morning().serve()).url, { colorScheme: "dark" });
    const scheme = () => eventually(() => page.evaluate("getComputedStyle(document.documentElement).colorScheme"));
    await scheme().toBe("dark");
    await page.getByRole("button", { name: "Use the light theme" }).click();
    await page.reload();
    await scheme().toBe("light");
  });

  it("draws streets from the tile server that it is given", async () => {
    const tiles = createServer((_request, response) => response.writeHead(404).end()).listen(0, "127.0.0.1");
    onTestFinished(() => tiles.close().closeAllConnections());
    await once(tiles, "listening");
    const asked = once(tiles, "request");
    await open((await morning().serve({ tiles: `http://127.0.0.1:${tiles.address().port}/{z}/{x}/{y}.png` })).url);
    expect((await asked)[0].url).toMatch(/^\/1\d\/\d+\/\d+\.png$/);
  });
});
