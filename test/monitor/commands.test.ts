import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, it, onTestFinished } from "vitest";
import { serveFeed } from "../../api/testing/index.ts";
import { HOUR_MS } from "../../domain/calendar.ts";
import { describeWithBrowser } from "../support/browser.ts";
import { cleanUp, scratchFolder, start } from "../support/cli.ts";
import { eventually, region, textOf, useBrowser } from "./browsing.ts";
import { at } from "./city.ts";

afterEach(cleanUp);

/** Each day station 1 loses 25 bikes at 08:00 and regains them at 20:00. Round trips keep a replay from skipping ahead. */
function commutes(days) {
  const rides = (count, day, hour, origin, destination) =>
    Array.from({ length: count }, (_, i) => ({
      _id: `${day} ${hour} ${i}`,
      unplug_hourTime: new Date(at(`${day} 00:00`) + hour * HOUR_MS).toISOString(),
      travel_time: 600,
      idunplug_station: origin,
      idplug_station: destination,
    }));
  const trips = days.flatMap((day) => [
    ...rides(1, day, 2, 1, 1),
    ...rides(25, day, 8, 1, 2),
    ...rides(1, day, 14, 1, 1),
    ...rides(25, day, 20, 2, 1),
  ]);
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "trips.json"), trips.map((trip) => JSON.stringify(trip)).join("\n"));
  writeFileSync(
    join(cwd, "stations.csv"),
    "id,number,name,latitude,longitude\n1,1a,Sol,40.417,-3.702\n2,27,Colón,40.425,-3.69\n",
  );
  return (...options) => start(["run", "trips.json", "--serve", "--stations", "stations.csv", ...options], { cwd });
}

async function watch(options) {
  const feed = await serveFeed(options);
  onTestFinished(() => feed.close());
  return { feed, url: () => start(["watch", feed.url, "--interval", 1, "--port", 0], { cwd: scratchFolder() }).url() };
}

describeWithBrowser("the dashboard of the real command", () => {
  const open = useBrowser();

  it("shows an alert appear and clear during a paced replay", async () => {
    const days = Array.from({ length: 20 }, (_, i) => `06-${10 + i}`);
    const page = await open(await commutes(days)("--speed", 1, "--port", 0).url());
    await textOf(region(page, "Open alerts")).toContain("None.");

    // The same happens every day, so a slow machine that misses one alert sees the next.
    await page.getByRole("combobox", { name: "Speed" }).selectOption("21600");
    await textOf(region(page, "Open alerts")).toContain("Sol Deficit since 08:00 · peak 25");
    await page.getByRole("button", { name: "Recently ended" }).click();
    await textOf(page.locator(".aside")).toMatch(
      /Open alerts 0 stations None\..*Sol Deficit cleared 20:00 · peak 25 12 h/,
    );

    await page.getByRole("button", { name: "Pause" }).click();
    await textOf(page.locator("header")).toContain("Replay paused");
  });

  it("asks for the token before it steers a replay that has one", async () => {
    const file = join(scratchFolder(), "token");
    writeFileSync(file, "made-up-token-0001");
    const page = await open(
      await commutes(["06-03", "06-04"])("--speed", 1, "--port", 0, "--van-token-file", file).url(),
    );
    const answers = ["wrong", "made-up-token-0001"];
    page.removeAllListeners("dialog");
    page.on("dialog", (dialog) => dialog.accept(answers.shift()));
    await page.getByRole("button", { name: "Pause" }).click();
    await textOf(page.locator("header")).toContain("Replay paused");
    expect(answers).toEqual([]);
  });

  it("shows a station's day against its usual one", async () => {
    const page = await open(await commutes(["06-03", "06-04"])("--port", 0).url());
    await textOf(page.locator("header")).toMatch(/21:00 Tue 4 Jun 2019 BiciMAD Replay ended/);
    await page.locator('.map [data-station="2"]').click();

    const detail = region(page, "Station detail");
    await textOf(detail).toMatch(/^Colón No\. 27 · id 2.*a mean of 1 earlier weekday/);
    await eventually(() => detail.locator(".chart svg").count()).toBe(2);
    await detail.getByText("Hour by hour").click();
    await textOf(detail.getByRole("row", { name: /^08:00/ })).toBe("08:00 0 25 -25");
    expect(new URL(page.url()).hash).toBe("#station=2");
  });

  it("looks stale while the feed is frozen, though it answers, and keeps the alert open", async () => {
    const { feed, url } = await watch({ stations: [{ id: "a", name: "Sol", bikes: 0 }] });
    feed.freeze(Date.now() - HOUR_MS);
    const page = await open(await url());
    await textOf(page.getByRole("status")).toContain("The data is stale");
    await textOf(region(page, "Open alerts")).toMatch(/Sol Empty since .* stale/);
    await textOf(region(page, "Need bikes")).toContain("No fresh readings.");

    feed.update("a", { bikes: 9 });
    feed.mend();
    await textOf(page.locator("header")).toContain("Live");
    await textOf(region(page, "Open alerts")).toContain("None.");
    await textOf(page.getByRole("status")).toBe("");
  });

  it("recovers by itself after the server restarts", async () => {
    const first = commutes(["06-03"])("--port", 0);
    const url = await first.url();
    const page = await open(`${url}/#station=1`);
    await textOf(region(page, "Station detail")).toContain("no earlier weekday");

    await first.stop("SIGKILL");
    await textOf(page.getByRole("status")).toContain("Reconnecting");
    await textOf(page.locator("header")).toContain("Offline");
    commutes(["06-03", "06-04"])("--port", new URL(url).port);
    await textOf(region(page, "Station detail")).toContain("a mean of 1 earlier weekday");
    await textOf(page.getByRole("status")).toBe("");
  });

  it("keeps a hostile station name as text, wherever it is shown", async () => {
    const [id, name] = ['"><s>/?#', "<img src=x onerror=alert(1)><s>{b|x}"];
    const { url } = await watch({
      stations: [
        { id, name, bikes: 0 },
        { id: "b", bikes: 24, freeDocks: 0 },
      ],
    });
    const page = await open(await url());
    const isOnlyText = async (locator) => {
      await textOf(locator).toContain(name);
      expect(await page.locator("img, s").count()).toBe(0);
    };

    for (const list of ["Need bikes", "Next van moves", "Open alerts"]) await isOnlyText(region(page, list));
    await page.locator(".map .dot.empty").hover();
    await isOnlyText(page.getByRole("tooltip"));
    await page.getByRole("combobox", { name: "Find a station" }).fill("onerror");
    await isOnlyText(page.getByRole("option"));
    await page.getByRole("option").click();
    await region(page, "Station detail").getByRole("img").first().hover();
    await isOnlyText(region(page, "Station detail"));
  });
});
