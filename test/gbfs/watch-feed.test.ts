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
