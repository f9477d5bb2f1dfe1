import { expect, test } from "vitest";
import { Access } from "../../producers/gbfs/download.ts";
import { open, serving } from "./opening.ts";

const ROWS = [{ kind: "station" }, { kind: "reading", station: "a" }];
const KEYS = { headers: ["X-Api-Key: secret\r\nClient-Id:secret-too\n"] };
const withKeys = (url) => `${url.replace("//", "//me:secret@")}?key=secret%2B1&lang=en`;
const redirectTo = (location) => (response) => response.writeHead(302, { location }).end();
const linking = (urlOf) => ({
  data: {
    en: { feeds: [] },
    es: { feeds: [7, ...["station_status", "station_information"].map((name) => ({ name, url: urlOf(name) }))] },
  },
});

test("keys in the query and in headers go with every request to the feed's origin", async () => {
  const feed = await serving();
  expect(await (await open(withKeys(feed.url), KEYS)).first()).toMatchObject(ROWS);
  expect(new Set(feed.requests.map(({ file }) => file)).size).toBe(4);
  for (const { url, headers } of feed.requests) {
    expect(url).toMatch(/\.json\?key=secret%2B1&lang=en$/);
    expect(headers).toMatchObject({
      "x-api-key": "secret",
      "client-id": "secret-too",
      authorization: `Basic ${btoa("me:secret")}`,
    });
  }
});

test.each([
  [
    "link",
    (feed, other) =>
      feed.serve(
        "gbfs",
        linking((name) => `${other.urlOf(name)}?lang=en&k=secret%2B1`),
      ),
  ],
  ["redirect", (feed, other) => feed.break(redirectTo(`${other.url}?key=secret%2B1&lang=en`), "gbfs")],
])("no key follows a %s to another origin, or gets into a log", async (_, lead) => {
  const [feed, other] = [await serving(), await serving()];
  lead(feed, other);
  const { first, lines, system } = await open(withKeys(feed.url), KEYS);
  expect(await first()).toMatchObject(ROWS);
  expect(other.requests[0].url).toMatch(/\?lang=en$/);
  expect(JSON.stringify([other.requests, lines, system])).not.toMatch(/secret|authorization/);
});

test("a licence's address that repeats the key is kept without it", async () => {
  const feed = await serving({ system: { license_url: "https://terms.example/t?v=2&key=secret%2B1" } });
  expect((await open(withKeys(feed.url))).system.licence).toBe("https://terms.example/t?v=2");
});

test("a refusal by another origin says why it got no key", async () => {
  const [feed, other] = [await serving(), await serving()];
  feed.break(redirectTo(other.url), "gbfs");
  feed.break(404);
  other.break(403, "gbfs");
  await expect(open(feed.url, KEYS)).rejects.toThrow(`the key goes only to ${new URL(feed.url).host}`);
});

test.each([
  ["http://a.example/gbfs.json", "https://a.example/x", true],
  ["https://a.example/gbfs.json", "http://a.example/x", false],
  ["https://a.example/gbfs.json", "https://a.example:8443/x", false],
  ["https://a.example/gbfs.json", "https://cdn.a.example/x", false],
])("the keys of %s go to %s: %s", (home, link, expected) => {
  expect("key" in new Access(home, ["Key: 1"]).request(new URL(link)).headers).toBe(expected);
});

test("relative links start from the address after a redirect", async () => {
  const feed = await serving();
  feed.break(redirectTo("/v2/es/moved.json"), "gbfs");
  feed.serve(
    "moved",
    linking((name) => `${name}.json`),
  );
  await (await open(feed.url)).first();
  expect(feed.requests.at(-1).url).toBe("/v2/es/station_status.json");
});

test.each([
  [/too many redirects/, "/gbfs.json"],
  [/not an http\(s\) URL/, "data:application/json,{}"],
])("refuses redirects: %s", async (reason, location) => {
  const feed = await serving();
  feed.break(redirectTo(location), "gbfs");
  await expect(open(feed.url)).rejects.toThrow(reason);
});

test.each(["/en/station_status.json", "/en/station_information.json", "/en/", "/en", "/en/gbfs.json"])(
  "a feed with no gbfs.json is found from %s",
  async (path) => {
    const feed = await serving();
    feed.break(404, "gbfs");
    const { system, first, lines } = await open(new URL(path, feed.url).href);
    expect([system.name, await first(), lines]).toMatchObject(["Test Bikes", ROWS, []]);
    expect(feed.requests.at(-1).url).toBe("/en/station_status.json");
  },
);

const dataset = (system_id, url) => ({
  system_id,
  versions: [
    { version: "2.3", url: "older.json" },
    { version: "3.0", url },
    { version: "4.0", url: "unknown.json" },
  ],
});

test("a manifest of one system leads to its newest version that we read", async () => {
  const feed = await serving();
  feed.serve("manifest", { data: { datasets: [dataset("test_bikes", "gbfs.json")] } });
  expect(await (await open(feed.urlOf("manifest"))).first()).toMatchObject(ROWS);
});

test("a manifest of several lists them, and --system or the known system chooses", async () => {
  const [feed, other] = [await serving(), await serving({ system: { system_id: "north", name: "North Bikes" } })];
  feed.serve("manifest", { data: { datasets: [dataset("test_bikes", feed.url), dataset("north", other.url)] } });
  const address = feed.urlOf("manifest");
  await expect(open(address)).rejects.toThrow("choose one with --system (test_bikes, north)");
  const { system, first } = await open(address, { system: "north" });
  expect([system, await first()]).toMatchObject([{ id: "north", name: "North Bikes" }, ROWS]);
  expect((await open(address, { known: system })).system).toEqual(system);
});
