import { once } from "node:events";
import pino from "pino";
import { firstValueFrom } from "rxjs";
import { expect, onTestFinished, test } from "vitest";
import { Calendar } from "../../domain/calendar.ts";
import { watchFeed } from "../../producers/gbfs/watch-feed.ts";
import { FeedServer } from "../support/feed-server.ts";

const options = { calendar: new Calendar(), log: pino({ level: "silent" }), leastIntervalMs: 5 };

test.each(["1.1", "2.3", "3.0"] as const)("reads a GBFS %s feed", async (version) => {
  const timeMs = Date.UTC(2024, 4, 6, 8);
  const stations = [{ id: "007", name: "Sol", bikes: 4, freeDocks: 9, latitude: 40.4, longitude: -3.7 }];
  const feed = await FeedServer.start({ version, stations, nowMs: () => timeMs });
  onTestFinished(() => feed.close());
  expect(await firstValueFrom(watchFeed(feed.url, options))).toMatchObject([
    { kind: "station", station: { id: "007", name: "Sol", place: { latitude: 40.4, longitude: -3.7 } } },
    { kind: "reading", station: "007", timeMs, bikes: 4, freeDocks: 9, closed: false },
  ]);
});

test("outlives a feed that is down", async () => {
  const feed = await FeedServer.start({ stations: [{ id: "a", bikes: 1 }] });
  onTestFinished(() => feed.close());
  feed.break(503, "gbfs");
  const first = firstValueFrom(watchFeed(feed.url, options));
  await expect.poll(() => feed.requests.length, { timeout: 30_000 }).toBeGreaterThan(1);
  feed.mend();
  expect(await first).toHaveLength(2);
});

test("unsubscribing hangs up on a request in flight", async () => {
  const feed = await FeedServer.start();
  onTestFinished(() => feed.close());
  const asked = new Promise((resolve) => feed.break(resolve));
  const subscription = watchFeed(feed.url, options).subscribe();
  const response = await asked;
  subscription.unsubscribe();
  await once(response, "close");
  expect(response.writableEnded).toBe(false);
});

test.each(["gbfs.json?key=secret", "data:application/json,secret", ""])(
  "%j is a usage error that quotes nothing",
  (url) => {
    const error = expect.objectContaining({ code: "USAGE", message: expect.not.stringContaining("secret") });
    expect(() => watchFeed(url, options)).toThrow(error);
  },
);
