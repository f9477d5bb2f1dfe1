/** Sources that go on for as long as the faults do. */
import { appendFileSync, readFileSync } from "node:fs";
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

/** The file's trips, appended to another file at 50 a second. Each is first an open trip, and ends ten seconds later. */
export function growingTrips(file: string, path: string, options: string[], run: LiveSource["end"]): LiveSource {
  const [header, ...lines] = readFileSync(file, "utf8").split(/(?<=\n)/);
  const opened = (line: string) => line.split(",").with(1, "").with(3, "").join();
  let next = 0;
  const append = () => {
    const ending = lines.slice(Math.max(0, next - 500), Math.max(0, next - 490));
    appendFileSync(path, [...lines.slice(next, next + 10).map(opened), ...ending].join(""));
    next += 10;
  };
  appendFileSync(path, header);
  append();
  const writing = setInterval(append, 200);
  return {
    args: [path, ...options],
    end(out) {
      clearInterval(writing);
      return run(out);
    },
  };
}
