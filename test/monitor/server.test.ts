import { once } from "node:events";
import { request } from "node:http";
import { describe, expect, it, onTestFinished } from "vitest";
import { Vitals } from "../../domain/vitals.ts";
import { listen } from "../../monitor/http/listen.ts";
import { City, silentLog } from "./city.ts";

async function vitalsServer(vitals = new Vitals(), port = 0) {
  const server = await listen({ host: "127.0.0.1", port, vitals, log: silentLog });
  onTestFinished(() => server.close());
  return server;
}

/** `fetch` does not let us choose the `Host` header. */
async function statusWith(url, headers) {
  const [response] = await once(request(url, { headers }).end(), "response");
  return response.resume().statusCode;
}

describe("vitals", () => {
  it("are unhealthy, with the reason, for as long as there is trouble", async () => {
    const vitals = Object.assign(new Vitals(), {
      findTrouble: () => ({ kind: "kafka", text: "The broker does not answer." }),
    });
    const { url } = await vitalsServer(vitals);
    const sick = await fetch(`${url}/healthz`);
    expect([sick.status, (await sick.json()).reason]).toEqual([503, "The broker does not answer."]);
    vitals.findTrouble = () => null;
    expect((await fetch(`${url}/healthz`)).status).toBe(200);
  });

  it("are scraped as they stand, without those that the stage cannot know", async () => {
    const vitals = Object.assign(new Vitals("town"), { records: 7, commits: 2, rejected: 1, measureLag: () => 40 });
    const { url } = await vitalsServer(vitals);
    const scrape = async () => (await (await fetch(`${url}/metrics`)).text()).match(/^bicistream_.*/gm);
    expect((await scrape()).filter((line) => !line.includes("mends"))).toEqual([
      'bicistream_records_total{pipeline="town"} 7',
      'bicistream_commits_total{pipeline="town"} 2',
      'bicistream_rejected_total{pipeline="town"} 1',
      'bicistream_lag_records{pipeline="town"} 40',
      'bicistream_healthy{pipeline="town"} 1',
    ]);
    Object.assign(vitals, { records: 9, streamMs: 1_559_340_000_000, openAlerts: 0, countBacklog: () => 3 });
    vitals.mends.gap++;
    expect(await scrape()).toEqual(
      expect.arrayContaining([
        'bicistream_records_total{pipeline="town"} 9',
        'bicistream_stream_time_seconds{pipeline="town"} 1559340000',
        'bicistream_open_alerts{pipeline="town"} 0',
        'bicistream_backlog_batches{pipeline="town"} 3',
        'bicistream_mends_total{mend="gap",pipeline="town"} 1',
      ]),
    );
  });

  it("come without the dashboard", async () => {
    const { url } = await vitalsServer();
    expect((await fetch(url)).status).toBe(404);
  });

  it("say in one sentence that the port is busy", async () => {
    const { port } = new URL((await vitalsServer()).url);
    const message = `Port ${port} on 127.0.0.1 is in use: choose another with --port, or let --port 0 pick one.`;
    await expect(vitalsServer(new Vitals(), Number(port))).rejects.toMatchObject({ code: "PORT", message });
  });
});

describe("the guards", () => {
  it.each([
    [{ host: "localhost:8340" }, 200],
    [{ host: "[::1]:8340" }, 200],
    [{ host: "192.0.2.7" }, 200],
    [{ host: "BIKES.example:443" }, 200],
    [{ host: "other.example" }, 403],
    [{ host: "localhost.other.example" }, 403],
    [{ host: "notlocalhost" }, 403],
    [{ host: "not a name" }, 403],
    [{ host: "localhost:8340", origin: "http://localhost:8340" }, 200],
    [{ host: "localhost:8340", origin: "https://bikes.example" }, 200],
    [{ host: "localhost:8340", origin: "http://localhost:3000" }, 403],
    [{ host: "localhost:8340", origin: "http://127.0.0.1" }, 403],
    [{ host: "localhost:8340", origin: "https://other.example" }, 403],
    [{ host: "localhost:8340", origin: "null" }, 403],
  ])("answer %j with %i", async (headers, status) => {
    const { url } = await new City().serve({ allowedHosts: ["bikes.example"] });
    expect(await statusWith(`${url}/api/stations`, headers)).toBe(status);
  });

  it("let the page load nothing from elsewhere but the tiles asked for", async () => {
    const policy = async (tiles) =>
      (await fetch((await new City().serve({ tiles })).url)).headers.get("content-security-policy").split(";");
    expect(await policy(null)).toEqual(
      expect.arrayContaining(["default-src 'none'", "script-src 'self'", "style-src 'self'", "img-src 'self' data:"]),
    );
    expect(await policy("https://{s}.tiles.example/{z}/{x}/{y}.png?key=1")).toContain(
      "img-src 'self' data: https://*.tiles.example",
    );
  });

  it.each(["tiles.example/{z}/{x}/{y}", "https://tiles.example/", "https://a;b/{z}", "https://a.example/{z}/{key}"])(
    "refuse %s as a tile template",
    (tiles) => expect(new City().serve({ tiles })).rejects.toMatchObject({ code: "USAGE" }),
  );
});
