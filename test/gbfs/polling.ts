import { onTestFinished } from "vitest";
import { serveFeed } from "../../api/testing/index.ts";
import { Access } from "../../producers/gbfs/download.ts";
import { Poller } from "../../producers/gbfs/poller.ts";
import { Spacing } from "../../producers/gbfs/spacing.ts";

export const START_MS = Date.UTC(2024, 4, 6, 8);

/** A feed and its poller share one clock. After each poll, it advances by the pause that the poller asked for. */
export async function watching({ feed: feedOptions = {}, address = (url) => url, ...limits } = {}) {
  let timeMs = START_MS;
  const nowMs = () => timeMs;
  const stations = ["a", "b"].map((id) => ({ id, bikes: 5 }));
  const feed = await serveFeed({ stations, nowMs, ...feedOptions });
  onTestFinished(() => feed.close());
  const lines = [];
  const write = (line) => lines.push(line);
  const log = { debug: write, info: write, warn: write, error: write };
  const surroundings = { log, nowMs, random: () => 0, leastIntervalMs: 10_000, timeoutMs: 20_000, mostBytes: 1e5 };
  const poller = new Poller(
    { timeZone: "UTC", wanted: [], present: [] },
    { ...surroundings, access: new Access(address(feed.url)), spacing: new Spacing(), ...limits },
  );
  const poll = () => {
    timeMs += poller.pauseMs;
    return poller.poll(new AbortController().signal);
  };
  const asked = (file) => feed.requests.filter((request) => request.file === file);
  return { feed, poller, poll, lines, asked };
}
