import { existsSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, it, test } from "vitest";
import { DAY_MS, HOUR_MS } from "../../domain/calendar.ts";
import { eventually, region, textOf, useBrowser } from "../monitor/browsing.ts";
import { describeWithBrowser } from "../support/browser.ts";
import { cleanUp, scratchFolder, start, until } from "../support/cli.ts";
import { readFolder } from "../support/core.ts";
import { serving } from "./opening.ts";

afterEach(cleanUp);

const DIVVY = { system_id: "lyft_chi", name: "Divvy", timezone: "America/Chicago", license_id: "ODbL-1.0" };

function watch(address, ...args) {
  const out = join(scratchFolder(), "results");
  const command = start(["watch", address, "--interval", 0.05, "--port", 0, "--out", out, ...args]);
  const get = async (path) => fetch(new URL(path, await command.url()));
  const written = (name, pattern) =>
    until(`${name} matches ${pattern}`, () => pattern.test(readFolder(out)[name] ?? "") && readFolder(out));
  return { command, out, get, written };
}

test("an address that holds a key can come from the environment", async () => {
  const [feed, out] = [await serving({ stations: [{ id: "a", bikes: 0 }] }), scratchFolder()];
  start(["watch", "--port", 0, "--out", out], { env: { BICISTREAM_FEED: `${feed.url}?key=hush` } });
  await until("the outage is written", () => /^a,.*,empty,/m.test(readFolder(out)["outages.csv"]));
  expect(feed.requests.at(-1).url).toMatch(/\?key=hush$/);
});

test("six hours of a feed whose stations report on a change, fall silent and leave", async () => {
  const eightMs = Date.parse("2024-05-06T08:00-05:00");
  let nowMs = eightMs;
  const stations = [
    { id: "quiet", bikes: 0, reportedMs: eightMs },
    { id: "silent", bikes: 0, reportedMs: eightMs - 915 * DAY_MS },
    { id: "shut", bikes: 6, status: { is_returning: false } },
    { id: "valet", bikes: 30, freeDocks: 0, information: { is_valet_station: true } },
    { id: "leaves", bikes: 0 },
  ];
  const feed = await serving({ stations, system: DIVVY, nowMs: () => nowMs });
  const { command, get, written } = watch(feed.url);
  for (let hours = 0; hours <= 6; hours++) {
    if (hours === 3) feed.set(stations.slice(0, -1));
    if (hours === 6) feed.update("quiet", { bikes: 9, reportedMs: undefined });
    nowMs = eightMs + hours * HOUR_MS;
    await until("the poll is in", async () => (await (await get("/api/stations/quiet")).json()).stock.timeMs === nowMs);
  }
  const files = await written("outages.csv", /^quiet,.*,360$/m);
  expect(files["outages.csv"].split("\n").slice(1, -1)).toEqual([
    "leaves,2024-05-06T08:00:00-05:00,empty,2024-05-06T10:00:00-05:00,120",
    "quiet,2024-05-06T08:00:00-05:00,empty,2024-05-06T14:00:00-05:00,360",
    "shut,2024-05-06T08:00:00-05:00,no_returns,,360",
  ]);
  expect(Object.keys(files).filter((name) => name.startsWith("stock-hours"))).toEqual(["stock-hours/2024-05-06.csv"]);
  expect(await command.stop()).toBe(0);
});

test.each([
  [[], { system: "Divvy", time_zone: "America/Chicago", credit: "Data from Divvy", licence: "ODbL-1.0" }],
  [
    ["--system", "Ours", "--time-zone", "utc", "--credit", "By <us>"],
    { system: "Ours", time_zone: "UTC", credit: "By <us>" },
  ],
])("with %j the results say %j, and nothing of Madrid", async (args, summary) => {
  const { command, written } = watch((await serving({ system: DIVVY })).url, ...args);
  await written("summary.json", /"stock_readings": 1/);
  const files = await written("report.html", new RegExp(`<h1>${summary.system} service`));
  expect(JSON.parse(files["summary.json"])).toMatchObject(summary);
  expect(files["report.html"]).toContain("(licence: ODbL-1.0)");
  expect(command.said).toContain(summary.credit);
  expect(files["report.html"] + files["summary.json"] + command.said).not.toMatch(
    /EMT de|BiciMAD|Madrid|<us>.*<\/footer>/,
  );
});

test("a mistyped address fails at once, shows no key and makes no folder", async () => {
  const feed = await serving();
  const { command, out } = watch(`${feed.urlOf("gbsf")}?key=secret`, "--header", "Key: secret", "--log-level", "debug");
  expect(await command.exited).toBe(1);
  expect(command.said).toMatch(/HTTP 404\. Check the address/);
  expect([feed.requests[0].headers.key, command.stderr.includes("secret"), existsSync(out)]).toEqual([
    "secret",
    false,
    false,
  ]);
});

test("/healthz tells of a feed that is down at the start, down later, or frozen", async () => {
  const feed = await serving();
  feed.break(500, "gbfs");
  const { get } = watch(feed.url);
  const health = () => eventually(() => get("/healthz").then(async (reply) => `${reply.status} ${await reply.text()}`));
  await health().toMatch(/^503 .*is down.*HTTP 500/);
  feed.freeze(Date.now() - HOUR_MS);
  feed.break(404, "gbfs");
  await health().toMatch(/^503 .*frozen/);
  feed.mend();
  await health().toMatch(/^200/);
  feed.break(500);
  await health().toMatch(/^503 .*down since.*station_status.*HTTP 500/);
});

describeWithBrowser("the dashboard of a feed", () => {
  const open = useBrowser();

  it("names the system, counts e-bikes, keeps absent stations apart and says when the feed is down", async () => {
    const stations = [
      { id: "a", name: "Lake", bikes: 9, status: { num_ebikes_available: 4, num_vehicles_disabled: 2 } },
      { id: "b", name: "Rack", bikes: 0, reportedMs: Date.now() - 2 * DAY_MS },
      { id: "c", name: "Shut", bikes: 8, freeDocks: 0, status: { is_returning: false } },
      { id: "d", name: "Gone", bikes: 0 },
    ];
    const feed = await serving({ stations, system: { ...DIVVY, name: "<b>Divvy</b>" } });
    const page = await open(await watch(feed.url).command.url());
    await textOf(page.locator("header")).toMatch(/<b>Divvy<\/b> Live/);
    await textOf(page.locator("footer")).toContain("Data from <b>Divvy</b> (licence: ODbL-1.0)");
    await textOf(page.locator(".figures")).toBe(
      "Empty 1 Full 0 No returns 1 Closed 0 Stale 0 Bikes to hire 17 Of them electric 4 Disabled bikes 2",
    );
    await textOf(page.locator(".urgent")).toMatch(/^Need bikes bikes now 1 Gone .* Need docks free docks now None/);

    await page.getByRole("button", { name: "Silent stations" }).click();
    await region(page, "Silent stations").getByText("Rack").click();
    await textOf(region(page, "Station detail")).toContain("has not reported for over a day");
    await page.locator('.map [data-station="a"]').click();
    await textOf(region(page, "Station detail")).toMatch(/Bikes 9 Electric 4 .*2 disabled bikes/);
    await page.keyboard.press("Escape");

    feed.set(stations.slice(0, -1));
    await eventually(() => page.locator('.map [data-station="d"]').isVisible()).toBe(false);
    await textOf(page.locator(".urgent, .alerts")).not.toContain("Gone");

    feed.break(500);
    await textOf(page.getByRole("status")).toMatch(/not being updated.*HTTP 500/);
    await textOf(page.locator("header")).toContain("Not updating");
  });
});
