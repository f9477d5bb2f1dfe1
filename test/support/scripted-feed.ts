import { type FeedServer, serveFeed } from "../../api/testing/index.ts";
import { DAY_MS, MINUTE_MS } from "../../domain/calendar.ts";
import { start, until } from "./cli.ts";
import { readFolder } from "./core.ts";

const STATIONS = ["a", "b", "c", "d", "e", "f", "g", "h"];
const STEP_MS = 7 * MINUTE_MS;
const FIRST_MS = (Math.floor(Date.now() / DAY_MS) - 300) * DAY_MS;

/**
 * A feed whose polls are the same in every run. It gives the next poll only to a watcher that shows the tag of the
 * present one, so a killed watcher misses none. Every station changes in every poll.
 */
export class ScriptedFeed {
  /** How many polls a watcher has taken. */
  taken = 0;

  private constructor(
    private readonly server: FeedServer,
    /** It gives no more polls than this. */
    public limit: number,
  ) {
    server.break((response, { headers }) => {
      const shown = Number(headers["if-none-match"]?.replaceAll('"', "") ?? -1);
      this.taken = Math.max(this.taken, shown + 1);
      const poll = Math.min(this.taken, this.limit - 1);
      response.writeHead(poll === shown ? 304 : 200, { etag: `"${poll}"` }).end(JSON.stringify(statusAt(poll)));
    });
  }

  static async start(limit: number): Promise<ScriptedFeed> {
    const stations = STATIONS.map((id) => ({ id, bikes: 0 }));
    return new ScriptedFeed(await serveFeed({ stations, version: "2.3" }), limit);
  }

  get url(): string {
    return this.server.url;
  }

  /** Lets it give this many more polls, and resolves when a watcher has taken them. */
  async give(polls: number): Promise<void> {
    this.limit += polls;
    await until(`${this.limit} polls are taken`, () => this.taken === this.limit, 600_000);
  }

  close(): Promise<void> {
    return this.server.close();
  }
}

function statusAt(poll: number) {
  const seconds = (FIRST_MS + poll * STEP_MS) / 1000;
  const stations = STATIONS.map((station_id, i) => {
    const bikes = (poll + i) % (i + 2);
    const flags = { is_installed: true, is_renting: true, is_returning: true };
    return {
      station_id,
      num_bikes_available: bikes,
      num_docks_available: 6 - Math.min(bikes, 6),
      last_reported: seconds,
      ...flags,
    };
  });
  return { last_updated: seconds, ttl: 0, version: "2.3", data: { stations } };
}

/** The files of a watcher with no broker that takes this many polls. */
export async function undisturbedFeed(polls: number, out: string): Promise<Record<string, string>> {
  const feed = await ScriptedFeed.start(1);
  const watcher = start(["watch", feed.url, "--interval", 0.001, "--port", 0, "--out", out]);
  await feed.give(polls - 1);
  await watcher.stop();
  await Promise.all([watcher.succeeds(), feed.close()]);
  return readFolder(out);
}

/** The files that differ. A live source never says that it is complete, and its report tells the time. */
export function differences(found: Record<string, string>, wanted: Record<string, string>): string[] {
  const textOf = (files, name) =>
    name === "summary.json" ? JSON.stringify({ ...JSON.parse(files[name] ?? "{}"), complete: null }) : files[name];
  return Object.keys({ ...found, ...wanted }).filter(
    (name) => !/^\.|^report/.test(name) && textOf(found, name) !== textOf(wanted, name),
  );
}
