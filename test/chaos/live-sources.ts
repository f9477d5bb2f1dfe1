/** Sources that go on for as long as the faults do. */
import { appendFileSync, readFileSync } from "node:fs";
import { start } from "../support/cli.ts";
import { readFolder } from "../support/core.ts";
import { ScriptedFeed, undisturbedFeed } from "../support/scripted-feed.ts";

export interface LiveSource {
  /** What `watch` is given. */
  args: (string | number)[];
  /** Stops giving news, and returns the files that the same news give with no broker and no fault. */
  end(out: string): Promise<Record<string, string>>;
}

/** Five polls a second. */
export async function scriptedFeed(): Promise<LiveSource> {
  const feed = await ScriptedFeed.start(Infinity);
  return {
    args: [feed.url, "--interval", 0.2],
    end(out) {
      feed.limit = feed.taken + 1;
      return undisturbedFeed(feed.limit, out);
    },
  };
}

/** The file's trips, appended to another file at 50 a second. */
export function growingTrips(file: string, path: string): LiveSource {
  const lines = readFileSync(file, "utf8").split(/(?<=\n)/);
  const append = () => appendFileSync(path, lines.splice(0, 10).join(""));
  append();
  const writing = setInterval(append, 200);
  return {
    args: [path],
    async end(out) {
      clearInterval(writing);
      await start(["run", path, "--out", out]).succeeds();
      return readFolder(out);
    },
  };
}
