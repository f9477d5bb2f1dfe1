import { once } from "node:events";
import express from "express";
import { expect, test } from "vitest";
import { unrecordedFeed } from "../../domain/system.ts";
import { open, serving } from "./opening.ts";

const CHICAGO = { system_id: "lyft_chi", name: "Divvy", timezone: "America/Chicago", operator: "Lyft" };
const DIVVY = {
  id: "lyft_chi",
  name: "Divvy",
  timeZone: "America/Chicago",
  credit: "Data from Lyft",
  licence: "CC0-1.0",
};
const asked = (feed, count) => expect.poll(() => feed.requests.length).toBeGreaterThan(count);

test.each(["1.1", "2.3", "3.0"] as const)("reads a GBFS %s feed", async (version) => {
  const timeMs = Date.UTC(2024, 4, 6, 8);
  const stations = [{ id: "007", name: "Sol", bikes: 4, freeDocks: 9, latitude: 40.4, longitude: -3.7 }];
  const feed = await serving({ version, stations, nowMs: () => timeMs });
  expect(await (await open(feed.url)).first()).toMatchObject([
    { kind: "station", station: { id: "007", name: "Sol", place: { latitude: 40.4, longitude: -3.7 } } },
    { kind: "reading", station: "007", timeMs, bikes: 4, freeDocks: 9, closed: false },
  ]);
});

test("the system is the feed's own, and options win", async () => {
  const feed = await serving({ system: CHICAGO });
  expect((await open(feed.url)).system).toEqual(DIVVY);
  const { system } = await open(feed.url, { system: "Ours", timeZone: "UTC", credit: "By us" });
  expect(system).toEqual({ ...DIVVY, name: "Ours", timeZone: "UTC", credit: "By us" });
});

test("a feed that does not describe itself has its stations' zone, and an id that is stable and holds no key", async () => {
  const feed = await serving({ system: null, stations: [{ id: "a", bikes: 1, latitude: 25.2, longitude: 55.3 }] });
  const inFolder = (folder, key) => open(`${feed.url.replace("/gbfs", `/${folder}/gbfs`)}?key=${key}`);
  const [{ system, lines }, again, other] = [
    await inFolder("secret", 1),
    await inFolder("secret", 2),
    await inFolder("b", 1),
  ];
  expect(system).toMatchObject({ timeZone: "Asia/Dubai", credit: null });
  expect(lines).toEqual([expect.stringMatching(/names no time zone, so Asia\/Dubai/)]);
  expect([again.system.id === system.id, other.system.id === system.id]).toEqual([true, false]);
  expect(JSON.stringify(system)).not.toMatch(/secret/);
});

test("a feed that was known by its address keeps that id when it gains one of its own", async () => {
  const feed = await serving({ system: CHICAGO });
  feed.break(404, "system_information");
  const { system: known } = await open(feed.url);
  feed.mend();
  expect((await open(feed.url, { known })).system).toMatchObject({ id: known.id, name: "Divvy" });
});

test("the zone of the data that is kept stays, with a warning, but not for another system", async () => {
  const feed = await serving({ system: CHICAGO });
  const { system, lines } = await open(feed.url, { known: unrecordedFeed("Europe/Madrid") });
  expect(system).toEqual({ ...DIVVY, timeZone: "Europe/Madrid" });
  expect(lines).toEqual([expect.stringMatching(/America\/Chicago.*Europe\/Madrid/)]);
  expect((await open(feed.url, { known: { ...DIVVY, id: "oslo", timeZone: "Europe/Oslo" } })).system).toEqual(DIVVY);
});

test.each([
  [/HTTP 404/, (feed) => feed.urlOf("gbsf")],
  [/HTTP 401 \(it may need a key/, (feed) => feed.break(401, "gbfs") ?? feed.url],
  [/not GBFS JSON/, (feed) => feed.serve("page", "<html>") ?? feed.urlOf("page")],
  [/lists no station_status/, (feed) => feed.serve("cars", { data: { feeds: [] } }) ?? feed.urlOf("cars")],
  [/ECONNREFUSED/, (feed) => feed.close().then(() => feed.url)],
])("an address that leads to no feed is an error at once: %s", async (reason, addressOf) => {
  const error = { code: "FEED", message: expect.stringMatching(reason) };
  await expect(open(await addressOf(await serving()))).rejects.toMatchObject(error);
});

test.each(["gbfs", "system_information"])("waits for a server whose %s is out of order, and says why", async (file) => {
  const feed = await serving({ system: CHICAGO });
  feed.break(503, file);
  const troubles = [];
  const onWait = (trouble) => troubles.push(trouble().text) === 2 && feed.mend();
  const { system, trouble } = await open(feed.url, { onWait });
  expect([system, troubles[0], trouble()]).toEqual([DIVVY, expect.stringMatching(/is down.*HTTP 503/), null]);
});

test.each([
  ["answers 500", 500],
  ["is a maintenance page", (response) => response.end("<html>")],
  ["hangs up", (response) => response.destroy()],
])("no system is guessed while system_information %s", async (_, how) => {
  const feed = await serving({ system: CHICAGO });
  feed.break(how, "system_information");
  const troubles = [];
  const onWait = (trouble) => troubles.push(trouble().text) === 6 && feed.mend();
  expect((await open(feed.url, { onWait })).system).toEqual(DIVVY);
  expect(troubles[5]).toMatch(/system_information: .*give --system and --time-zone\.$/);
});

test("a stored system, or the options, stand in for a system_information that stays out of order", async () => {
  const feed = await serving();
  feed.break(500, "system_information");
  expect(await (await open(feed.url, { known: DIVVY })).first()).toHaveLength(2);
  const { system, first } = await open(feed.url, { system: "Ours", timeZone: "Asia/Dubai" });
  expect([system, await first()]).toMatchObject([{ name: "Ours", timeZone: "Asia/Dubai" }, { length: 2 }]);
});

test("a feed that allows one request a second gives its system, its names and its readings", async () => {
  const feed = await serving({ system: CHICAGO, leastGapMs: 1000 });
  const { system, first } = await open(feed.url);
  expect([system, await first()]).toMatchObject([DIVVY, [{ kind: "station" }, { kind: "reading" }]]);
  expect(feed.requests.filter(({ status }) => status === 429)).toHaveLength(1);
});

test("an Express server answers our conditional request with 304", async () => {
  const [feed, statuses] = [await serving(), []];
  const document = await (await fetch(feed.urlOf("station_status"))).json();
  const app = express().use((_, response) => statuses.push(response.json(document).statusCode));
  feed.break((response, request) => app(request, response));
  const polling = (await open(feed.url)).news().subscribe();
  await expect.poll(() => statuses.slice(0, 2)).toEqual([200, 304]);
  polling.unsubscribe();
});

test.each([404, 503])("with a known system it opens though the feed answers %i, and keeps trying", async (status) => {
  const feed = await serving({ system: CHICAGO });
  for (const file of ["gbfs", "station_status"]) feed.break(status, file);
  const { system, trouble, first } = await open(feed.url, { known: DIVVY });
  const rows = first();
  await asked(feed, 3);
  expect([system, trouble().text]).toEqual([DIVVY, expect.stringContaining(`HTTP ${status}`)]);
  feed.mend();
  expect([(await rows).length, trouble()]).toEqual([2, null]);
});

test("a feed that was down at the start, and turns out to be another city's, gives nothing", async () => {
  const feed = await serving();
  feed.break(503, "gbfs");
  const { first } = await open(feed.url, { known: DIVVY });
  feed.mend();
  await expect(first()).rejects.toMatchObject({ code: "PIPELINE_MISMATCH" });
});

test("unsubscribing hangs up on a request in flight", async () => {
  const feed = await serving();
  const request = new Promise((resolve) => feed.break(resolve));
  const subscription = (await open(feed.url)).news().subscribe();
  const response = await request;
  subscription.unsubscribe();
  await once(response, "close");
  expect(response.writableEnded).toBe(false);
});

test.each([
  ["gbfs.json?key=secret", []],
  ["data:application/json,secret", []],
  ["http://127.0.0.1/gbfs.json", ["secret"]],
  ["http://127.0.0.1/gbfs.json", ["Key: secret\nmore"]],
])("%j with the headers %j is a usage error that quotes nothing", async (url, headers) => {
  await expect(open(url, { headers })).rejects.toMatchObject({
    code: "USAGE",
    message: expect.not.stringContaining("secret"),
  });
});
