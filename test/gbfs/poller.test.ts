import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { serveFeed } from "../../api/testing/index.ts";
import { START_MS, watching } from "./polling.ts";

test("tells only what has changed", async () => {
  const { feed, poll } = await watching();
  expect((await poll()).map((row) => row.kind)).toEqual(["station", "station", "reading", "reading"]);
  expect(await poll()).toEqual([]);
  feed.update("b", { bikes: 4, name: "Ópera" });
  expect(await poll()).toMatchObject([{ station: "b", bikes: 4, timeMs: START_MS + 20_000 }]);
  const later = [];
  for (let count = 0; count < 12; count++) later.push(...(await poll()));
  expect(later).toMatchObject([{ kind: "station", station: { id: "b", name: "Ópera" } }]);
});

test.each([
  [0, 10],
  [45, 45],
  [86_400, 300],
])("a ttl of %i s is a rest of %i s", async (ttlS, restS) => {
  const { poller, poll } = await watching({ feed: { ttlS } });
  await poll();
  expect(poller.pauseMs).toBe(restS * 1000);
});

test("a new station is named on the next poll, whatever the ttl", async () => {
  const { feed, poll } = await watching({ feed: { ttlS: 3600 } });
  await poll();
  feed.set([{ id: "c", bikes: 1 }]);
  await poll();
  expect(await poll()).toMatchObject([{ kind: "station", station: { id: "c" } }]);
});

test("asks conditionally, by ETag or else by date", async () => {
  const { feed, poll, asked, lines } = await watching();
  feed.freeze();
  await poll();
  expect(await poll()).toEqual([]);
  expect(asked("station_status").map((request) => request.status)).toEqual([200, 304]);

  const date = new Date(START_MS).toUTCString();
  const body = JSON.stringify({
    last_updated: START_MS / 1000,
    data: { stations: [{ station_id: "a", num_bikes_available: 1 }] },
  });
  feed.break((response) => response.writeHead(200, { "last-modified": date }).end(body));
  await poll();
  await poll();
  expect(asked("station_status").at(-1).headers["if-modified-since"]).toBe(date);
  expect(lines).toEqual([]);
});

test("backs off while the feed is down, and recovers", async () => {
  const { feed, poller, poll, lines } = await watching();
  feed.break(500);
  const restsS = [];
  for (let count = 0; count < 6; count++) {
    await poll();
    restsS.push(poller.pauseMs / 1000);
  }
  expect(restsS).toEqual([20, 40, 80, 160, 300, 300]);
  feed.mend();
  expect(await poll()).toHaveLength(2);
  expect(poller.pauseMs).toBe(10_000);
  expect(lines.at(-1)).toMatch(/answers again/);
});

test.each([
  ["900", 900],
  [new Date(START_MS + 120_000).toUTCString(), 120],
  ["99999999", 3600],
  ["soon", 20],
])("Retry-After: %s is a rest of %i s", async (header, restS) => {
  const { feed, poller, poll } = await watching();
  feed.break((response) => response.writeHead(429, { "retry-after": header }).end(), "gbfs");
  await poll();
  expect(poller.pauseMs).toBe(restS * 1000);
});

test.each([
  [/not GBFS JSON/, (response) => response.end("<html>")],
  [/no list of stations/, (response) => response.end('{"data":{}}')],
  [/lists no station/, (response) => response.end('{"data":{"stations":[]}}')],
  [/no connection/, (response) => response.destroy()],
  [/larger than/, (response) => response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync(" ".repeat(1e6)))],
])("survives a reply that is %s", async (reason, reply) => {
  const { feed, poll, lines } = await watching();
  feed.break(reply);
  await poll();
  expect(lines).toEqual([expect.stringMatching(reason)]);
  feed.mend();
  expect(await poll()).toHaveLength(2);
});

test("gives up on a reply that never ends", async () => {
  const { feed, poll, lines } = await watching({ timeoutMs: 50 });
  feed.break((response) => response.write("{"), "gbfs");
  expect(await poll()).toEqual([]);
  expect(lines).toEqual([expect.stringMatching(/no whole reply/)]);
});

test("readings flow without station_information", async () => {
  const { feed, poll } = await watching();
  feed.break(404, "station_information");
  expect((await poll()).map((row) => row.kind)).toEqual(["reading", "reading"]);
});

test("follows a file that has moved", async () => {
  const { feed, poll } = await watching({ feed: { ttlS: 3600 } });
  await poll();
  feed.break(404);
  await poll();
  feed.serve("gbfs", { data: { feeds: [{ name: "station_status", url: feed.urlOf("moved") }] } });
  const stations = [{ station_id: "a", num_bikes_available: 9 }];
  feed.serve("moved", { last_updated: START_MS / 1000 + 60, data: { stations } });
  expect((await poll())[0]).toMatchObject({ station: "a", bikes: 9 });
});

test("follows only http(s) links", async () => {
  const { feed, poll, lines } = await watching();
  feed.serve("gbfs", { data: { feeds: [{ name: "station_status", url: "data:application/json,{}" }] } });
  expect(await poll()).toEqual([]);
  expect(lines).toEqual([expect.stringMatching(/not an http\(s\) URL/)]);
});

test("a malformed station spoils nothing else, and is told once while it lasts", async () => {
  const { feed, poll, lines } = await watching();
  await poll();
  feed.update("a", { bikes: -1 });
  feed.update("b", { bikes: 6 });
  const rejection = { kind: "rejection", line: 1, reason: "num_vehicles_available is missing or impossible" };
  expect(await poll()).toMatchObject([{ station: "b", bikes: 6 }, rejection]);
  expect(await poll()).toEqual([]);
  expect(lines).toEqual([
    expect.stringMatching(/^Rejected 1 station in station_status at .*: num_vehicles_available is/),
  ]);
  feed.update("a", { bikes: 5 });
  await poll();
  feed.update("a", { bikes: 2.5 });
  expect(await poll()).toMatchObject([rejection]);
});

test("a station listed twice counts as first listed", async () => {
  const { feed, poll } = await watching();
  await poll();
  feed.set([1, 2].map((bikes) => ({ id: "a", bikes })));
  expect(await poll()).toMatchObject([{ bikes: 1 }, { reason: "retired" }, { reason: "station listed twice" }]);
});

test("credentials go to the feed's own origin only, and never into logs or rejections", async () => {
  const address = (url) => `${url.replace("//", "//me:secret%40@").replace("/gbfs", "/secret/gbfs")}?key=secret`;
  const { feed, poll, lines, asked } = await watching({ address });
  const other = await serveFeed();
  onTestFinished(() => other.close());
  feed.break(401, "gbfs");
  await poll();
  const feeds = [
    { name: "station_status", url: `${feed.urlOf("station_status")}?key=secret` },
    { name: "station_information", url: other.urlOf("station_information") },
  ];
  feed.serve("gbfs", { data: { feeds } });
  feed.update("a", { bikes: -1 });
  const rows = await poll();
  expect(asked("station_status")[0].headers.authorization).toBe(`Basic ${btoa("me:secret@")}`);
  expect(other.requests[0].headers.authorization).toBeUndefined();
  expect(JSON.stringify([lines, rows])).toMatch(/HTTP 401.*rejection/);
  expect(JSON.stringify([lines, rows])).not.toMatch(/secret/);
});

test("takes e-bikes from vehicle_types, and valet service from station_information, on the first poll", async () => {
  const status = { vehicle_types_available: [{ vehicle_type_id: "EFIT", count: 2 }] };
  const stations = [{ id: "a", bikes: 5, freeDocks: 0, status, information: { is_valet_station: true } }];
  const { feed, poll } = await watching({ feed: { stations } });
  const feeds = ["station_status", "station_information", "vehicle_types"].map((name) => ({
    name,
    url: `${name}.json`,
  }));
  feed.serve("gbfs", { data: { feeds } });
  const type = { vehicle_type_id: "EFIT", form_factor: "bicycle", propulsion_type: "electric_assist" };
  feed.serve("vehicle_types", { data: { vehicle_types: [type] } });
  expect((await poll()).at(-1)).toMatchObject({ bikes: 5, ebikes: 2, freeDocks: null });
});

test("while the status is refused with 429, gbfs.json is not asked for again", async () => {
  const { feed, poll, asked } = await watching();
  await poll();
  feed.break(429, "station_information");
  feed.break(429);
  for (let i = 0; i < 2; i++) await poll();
  expect([asked("gbfs").length, asked("station_status").length]).toEqual([1, 3]);
});
