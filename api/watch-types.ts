import type { Ledger } from "../domain/results.ts";
import type { Tables } from "./tables.ts";
import type { Replay, ReplayOptions } from "./types.ts";

type AsInReplay = "filters" | "levels" | "analysis" | "stations" | "skip" | "columns";
type AlsoAsInReplay = "timeZone" | "system" | "credit" | "lang" | "parquet" | "log";

export interface WatchOptions extends Pick<ReplayOptions, AsInReplay | AlsoAsInReplay> {
  /** The result folder for the live history. A restart continues that history. By default nothing is kept. */
  readonly out?: string;
  /** The folder of the history's store. The default is `.state` in `out`. */
  readonly state?: string;
  /** The minimum number of seconds between two polls of a feed. The default is 10. */
  readonly interval?: number;
  /** HTTP headers for the feed. They are sent only to addresses with the same origin as the feed. */
  readonly headers?: Readonly<Record<string, string>>;
  /** Files with earlier readings of the feed. They are read before the feed is followed. */
  readonly history?: readonly string[];
  /** Serves the dashboard on this port of 127.0.0.1. By default there is none. */
  readonly port?: number;
  /** Aborting this signal has the same effect as calling `stop`. */
  readonly signal?: AbortSignal;
}

/** A running watcher. It ends when it is stopped or its pipe closes, and its promises settle then. */
export interface Watch extends Replay {
  /** The tables of the trips so far. */
  currentTables(): Tables;
  /** Stops the watcher, and returns `done`. */
  stop(): Promise<Ledger>;
}
