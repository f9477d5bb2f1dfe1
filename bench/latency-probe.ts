import { setMaxListeners } from "node:events";
import { get } from "node:http";
import { type FeedServer, serveFeed } from "../api/testing/index.ts";

export const STATIONS = 700;
export const CLIENTS = 100;
const WARM_UP_POLLS = 10;
const PATIENCE_MS = 90_000;
/** So many stations carry the poll's number as their bikes. They cover all partitions, so the slowest is timed. */
const COUNTERS = 40;
const HEAD_BYTES = COUNTERS * 200;

/** Plays both the feed and the dashboard's clients. They share one process, so that one clock times both. */
export class Probe {
  /** When the feed answered each poll. */
  readonly #answeredMs: number[] = [];

  private constructor(private readonly feed: FeedServer) {
    feed.break((response) => {
      response.end(JSON.stringify(statusAt(this.#answeredMs.length)));
      this.#answeredMs.push(performance.now());
    });
  }

  static async start(): Promise<Probe> {
    const stations = Array.from({ length: STATIONS }, (_, id) => ({ id: String(id), bikes: 0 }));
    return new Probe(await serveFeed({ stations }));
  }

  get feedUrl(): string {
    return this.feed.url;
  }

  /**
   * Returns a delay for each client and poll. If a client misses a poll, the delay lasts until the next poll it gets.
   */
  async delaysMs(dashboardUrl: string, polls: number): Promise<number[]> {
    const signal = AbortSignal.timeout(PATIENCE_MS + 2000 * polls);
    setMaxListeners(CLIENTS, signal);
    const clients = Array.from({ length: CLIENTS }, async () => {
      const delays: number[] = [];
      let next: number | undefined;
      await followPolls(dashboardUrl, signal, (poll) => {
        next ??= this.#answeredMs.length + WARM_UP_POLLS;
        for (; next <= poll && delays.length < polls; next++) delays.push(performance.now() - this.#answeredMs[next]!);
        return delays.length < polls;
      });
      return delays;
    });
    return (await Promise.all(clients)).flat();
  }

  close(): Promise<void> {
    return this.feed.close();
  }
}

function statusAt(poll: number) {
  const now = new Date().toISOString();
  const stations = Array.from({ length: STATIONS }, (_, id) => {
    const bikes = id < COUNTERS ? poll : (id + poll) % 25;
    return {
      station_id: String(id),
      num_vehicles_available: bikes,
      num_docks_available: Math.max(0, 24 - bikes),
      last_reported: now,
    };
  });
  return { last_updated: now, ttl: 0, version: "3.0", data: { stations } };
}

/**
 * Tells of each whole view until `seen` says no more. Only a view's head is parsed, since a hundred browsers would
 * each parse the rest on a machine of their own.
 */
function followPolls(url: string, signal: AbortSignal, seen: (poll: number) => boolean): Promise<void> {
  return new Promise((resolve, reject) => {
    get(`${url}/api/events`, { signal, agent: false }, (response) => {
      let pending = "";
      response.setEncoding("latin1").on("error", reject);
      response.on("data", (chunk: string) => {
        const events = (pending + chunk).split("\n\n");
        pending = events.pop()!;
        for (const event of events) {
          if (!event.startsWith("event: view")) continue;
          const counters = [...event.slice(0, HEAD_BYTES).matchAll(/"bikes":(\d+)/g)].slice(0, COUNTERS);
          if (counters.length < COUNTERS || seen(Math.min(...counters.map(([, poll]) => Number(poll))))) continue;
          resolve();
          response.destroy();
        }
      });
    }).on("error", reject);
  });
}
