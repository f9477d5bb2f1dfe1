import { firstValueFrom } from "rxjs";
import { onTestFinished } from "vitest";
import { type FeedOptions, serveFeed } from "../../api/testing/index.ts";
import { openFeed } from "../../producers/gbfs/open-feed.ts";

export async function serving(options: FeedOptions = {}) {
  const feed = await serveFeed({ stations: [{ id: "a", bikes: 1 }], ...options });
  onTestFinished(() => feed.close());
  return feed;
}

export async function open(address: string, options = {}) {
  const lines: unknown[] = [];
  const write = (line: unknown) => void lines.push(line);
  const log = { debug() {}, info() {}, warn: write, error: write };
  const feed = await openFeed(address, { log, signal: new AbortController().signal, leastIntervalMs: 5, ...options });
  return { ...feed, lines, first: () => firstValueFrom(feed.news()) };
}
