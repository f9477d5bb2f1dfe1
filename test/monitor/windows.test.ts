import { describe, expect, it, onTestFinished, vi } from "vitest";
import { DAY_MS, MINUTE_MS } from "../../domain/calendar.ts";
import { seriousViolations } from "../support/accessibility.ts";
import { describeWithBrowser } from "../support/browser.ts";
import { eventually, region, textOf, useBrowser } from "./browsing.ts";
import { at, City } from "./city.ts";

const LIVE = { replay: null, progress: null };

/** Rides take ten minutes. */
function rush() {
  const city = new City(["15m", "60m-5m"]).name("1", "Sol").name("2", "Colón").name("3", "Atocha");
  return city.ride("06-03 08:02", 1, 2, 6).ride("06-03 08:17", 3, 2, 4).ride("06-03 08:31", 2, 1, 9);
}

/** Each window as its period and the signed deficits of its two lists. */
const shown = (city, time = undefined) =>
  city.view(time).windows.map(({ startMs, endMs, hasEnded, losing, gaining }) => {
    const [start, end] = [startMs, endMs].map((ms) => city.totals.calendar.minuteText(ms).slice(11, 16));
    const flows = [...losing, ...gaining].map((flow) => `${flow.station}:${flow.departures - flow.arrivals}`);
    return [`${start}-${end}`, ...(hasEnded ? flows : ["to come"])].join(" ");
  });

function freezeClock(time) {
  vi.useFakeTimers({ toFake: ["Date"], now: at(time) });
  onTestFinished(() => vi.useRealTimers());
}

describe("the latest window", () => {
  it("is the last that has ended at the shown time, and never the one in progress", () => {
    const city = rush().tick("06-03 08:33");
    expect(shown(city)).toEqual(["08:15-08:30 3:4 2:-4", "07:30-08:30 1:6 3:4 2:-10"]);
    expect(shown(city, "06-03 08:15")).toEqual(["08:00-08:15 1:6 2:-6", "07:15-08:15 1:6 2:-6"]);
    expect(shown(city, "06-03 12:00")).toEqual(shown(city));
    expect(shown(city, "06-03 08:04")).toEqual(["08:00-08:15 to come", "07:05-08:05 to come"]);
  });

  it("follows a live source's ticks and not the wall clock, and moves on while no trip comes", () => {
    freezeClock("06-03 09:20");
    const city = rush().tick("06-03 08:44", LIVE);
    expect(shown(city)[0]).toBe("08:15-08:30 3:4 2:-4");
    expect(shown(city.tick("06-03 09:20", LIVE))[0]).toBe("09:00-09:15");
  });

  it("is that of the last busy hour after a replay, wherever its last tick is", () => {
    const city = rush().ride("06-03 08:50", 3, 1, 1, (88 * DAY_MS) / 1000);
    const last = ["08:45-09:00 3:1", "08:00-09:00 3:5 1:-3 2:-1"];
    expect(shown(city.tick("08-30 08:50", { ended: true }))).toEqual(last);
    expect(shown(city.tick("05-31 23:00", { replay: "earlier", ended: true }))).toEqual(last);
  });

  it("holds no trip from before it was chosen, and says when it will be whole", () => {
    const city = rush();
    city.totals.windows.choose("30m", { beforeMs: at("06-03 08:20"), hoursMs: [at("06-03 10:00")] });
    const added = (time) => shown(city.tick(time))[1];
    expect(["08:40", "09:00", "10:40"].map((time) => added(`06-03 ${time}`))).toEqual([
      "08:30-09:00 to come",
      "08:30-09:00 2:9 1:-9",
      "11:00-11:30 to come",
    ]);
    const { ended } = city.tick("06-03 11:30").board.detailAt(at("06-03 11:30"), "1").windows[1];
    expect(ended.map(({ endMs }) => endMs)).toEqual(["09:00", "09:30", "10:00", "11:30"].map((t) => at(`06-03 ${t}`)));
  });

  it("is charted for a station from midnight on, also on a day of 25 hours", () => {
    const city = new City(["60m-5m"]).ride("10-26 23:12", 1, 2, 3).tick("10-28 00:20");
    const { ended } = city.board.detailAt(at("10-28 00:00"), "1").windows[0];
    expect(ended).toHaveLength(25 * 12);
    expect(ended.filter(({ departures }) => departures > 0)).toEqual(
      [5, 10].map((minute) => ({ endMs: at("10-27 00:00") + minute * MINUTE_MS, departures: 3, arrivals: 0 })),
    );
  });
});

describe("an early alert", () => {
  const draining = () => new City().name("1", "Sol").ride("06-03 23:07", 1, null, 21).tick("06-03 23:10");

  it("stands beside the running deficit that opened it, and is not seen before its time", () => {
    const city = draining();
    expect(city.view()).toMatchObject({ stations: [{ runningDeficit: 21 }], openAlerts: [{ isEarly: true }] });
    expect(city.view("06-03 23:05")).toMatchObject({ stations: [{ runningDeficit: 0 }], openAlerts: [] });
  });

  it("is told as a recovery if its hour ends below the level, also after midnight", () => {
    const city = draining().ride("06-03 23:20", null, 1, 5).tick("06-04 00:30");
    const recovered = { station: "1", isEarly: true, state: "cleared", endMs: at("06-04 00:00"), peak: 21 };
    for (const time of ["06-04 00:00", "06-04 00:30"])
      expect(city.view(time)).toMatchObject({ openAlerts: [], recentAlerts: [recovered] });
    expect(city.board.alertsAt(at("06-04 00:30"), 10)).toEqual([]);
  });
});

describe("the routes of windows", () => {
  const get = async (server, path) => {
    const response = await fetch(`${server.url}/api/windows${path}`);
    return response.ok ? response.json() : `${response.status} ${(await response.json()).error}`;
  };

  it("give the windows, the watermark and the rows of the latest", async () => {
    const server = await rush().tick("06-03 08:33").serve();
    expect(await get(server, "")).toEqual({
      watermark_ms: at("06-03 08:33"),
      windows: [
        { window: "15m", size_ms: 900_000, step_ms: 900_000 },
        { window: "60m-5m", size_ms: 3_600_000, step_ms: 300_000 },
      ],
    });
    expect((await get(server, "/60m-5m")).rows.map(({ deficit }) => deficit)).toEqual([6, -10, 4]);
    const period = {
      window: "15m",
      start: "2019-06-03T08:00+02:00",
      start_ms: at("06-03 08:00"),
      end_ms: at("06-03 08:15"),
    };
    expect(await get(server, "/15m?at=2019-06-03T08:20+02:00&station=1")).toEqual({
      ...period,
      watermark_ms: at("06-03 08:33"),
      rows: [{ station: "1", ...period, departures: 6, arrivals: 0, deficit: 6, unique_users: null }],
    });
  });

  it("say what there is instead of what was asked for", async () => {
    const server = await rush().tick("06-03 08:33").serve();
    for (const [path, refusal] of [
      ["/60m/5m", /^404 .* has 15m, 60m-5m\.$/],
      ["/15m?at=2019-06-01T08:00Z", /^404 .* ends at 2019-06-03T08:15\+02:00\.$/],
      ["/15m?at=noon", /^400 Give `at`/],
      ["/15m?station=9", /^404 No station/],
      ["/15m?station=1&station=2", /^400 Give `station`/],
    ])
      expect(await get(server, path)).toMatch(refusal);
    expect(await get(await new City().tick("06-03 08:00").serve(), "/15m")).toMatch(/^404 .* no --window/);
    expect(await get(await new City(["15m"]).serve(), "/15m")).toMatch(/^404 The stream has not begun/);
  });
});

describeWithBrowser("the page's window", () => {
  const open = useBrowser();

  it("is chosen, charted and stepped through by keyboard, and stays in the address", async () => {
    const page = await open((await rush().tick("06-03 08:33").serve()).url);
    const ranking = region(page, "Latest window");
    await textOf(ranking).toMatch(
      /08:15–08:30 .*Losing bikes fastest Atocha 4 out, 0 in 4 Gaining bikes fastest Colón/,
    );
    await ranking.getByRole("combobox").press("ArrowDown");
    await textOf(ranking).toMatch(/07:30–08:30 .*fastest Sol 6 out/);
    await page.getByRole("slider").press("ArrowLeft");
    await page.getByRole("button", { name: "5 min back" }).press("Enter");
    await textOf(ranking).toContain("07:25–08:25");
    await textOf(page.locator("header")).toMatch(/08:25 .*Today's trips up to 08:00/);
    await ranking.getByRole("button", { name: /Sol/ }).press("Enter");
    await page.getByRole("img", { name: "Windows of 1 h, every 5 min" }).waitFor();
    await page.getByText("Window by window").press("Enter");
    await textOf(page.getByRole("table", { name: "Window by window" })).toMatch(/Deficit 07:25–08:25 6 0 \+6 07:20/);
    await eventually(() => new URL(page.url()).hash).toBe("#station=1&at=2019-06-03T06:25Z&window=60m-5m");
    expect(await seriousViolations(page)).toEqual([]);
  });

  it("comes to a live phone in Spanish with the first window's end, and so do an early alert and its recovery", async () => {
    // The wall clock stands still, so only the totals can bring the page up to date.
    freezeClock("06-03 08:10");
    const city = new City(["15m"]).name("1", "Sol").ride("06-03 08:02", 1, 2, 3, 60).tick(Date.now(), LIVE);
    const page = await open((await city.serve()).url, { locale: "es-ES", viewport: { width: 360, height: 740 } });
    await textOf(region(page, "Última ventana")).toContain("La próxima termina a las 08:15.");
    city.ride("06-03 08:11", null, 2, 18, 60).tick("06-03 08:15", LIVE);
    await textOf(region(page, "Última ventana")).toMatch(/08:00–08:15 .*pierden Sol salen 3, llegan 0 3 /);
    await textOf(region(page, "Alertas abiertas")).toContain("Excedente en esta hora · máx. 21");
    city.ride("06-03 08:40", 2, null, 9).tick("06-03 09:00", LIVE);
    await page.getByRole("button", { name: "Finalizadas hace poco" }).click();
    await textOf(region(page, "Finalizadas hace poco")).toContain("Excedente recuperada antes de las 09:00");
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);
  });
});
