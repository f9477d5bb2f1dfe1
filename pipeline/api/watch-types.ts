import type { Ledger } from "../../domain/results.ts";
import type { Tables } from "./tables.ts";
import type { Replay, ReplayOptions } from "./types.ts";

type AsInReplay = "filters" | "levels" | "analysis" | "stations" | "skip" | "columns";
type AlsoAsInReplay = "timeZone" | "system" | "credit" | "lang" | "parquet" | "log";

export interface WatchOptions extends Pick<ReplayOptions, AsInReplay | AlsoAsInReplay> {
  /** Keeps the live history in this result folder, and goes on from what it holds. By default nothing is kept. */
  readonly out?: string;
  /** The folder of its store. Default `.state` in `out`. */
  readonly state?: string;
  /** The least seconds between two polls of a feed. Default 10. */
  readonly interval?: number;
  /** Sent to the feed's own origin only. */
  readonly headers?: Readonly<Record<string, string>>;
  /** Earlier readings of the feed, which are taken in first. */
  readonly history?: readonly string[];
  /** Serves the dashboard on this port of 127.0.0.1. By default there is none. */
  readonly port?: number;
  /** Does what `stop` does. */
  readonly signal?: AbortSignal;
}

/** A running watcher. It ends when it is stopped or its pipe closes, and its promises settle then. */
export interface Watch extends Replay {
  /** The tables of the trips so far. */
  currentTables(): Tables;
  /** Ends it, and returns `done`. */
  stop(): Promise<Ledger>;
}
