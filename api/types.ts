import type { Observable } from "rxjs";
import type { Log } from "../common/log.ts";
import type { AlertLevels } from "../domain/alert.ts";
import type { Season } from "../domain/filters.ts";
import type { Language } from "../domain/language.ts";
import type { Cell, Ledger, Preview } from "../domain/results.ts";
import type { Warning } from "../domain/warning.ts";
import type { Connection } from "../kafka/client.ts";
import type { AnalysisSource } from "../pipeline/options/own-tables.ts";
import type { AlertRecord, Result, Watermark, WindowResult } from "../schemas/outputs.ts";
import type { RegistryConnection } from "../sinks/topics/registry-client.ts";

/** Text such as `2024-05-06T08:03+02:00`, which is local time if it has no offset; a `Date`; or Unix milliseconds. */
export type Instant = string | Date | number;

/** A trip as a program holds it. One with an `id` and no `end`, `duration` or `destination` is an open trip. */
export interface PlainTrip {
  /** Trips with the same id count once. */
  readonly id?: string | number | null;
  readonly start: Instant;
  readonly end?: Instant | null;
  /** In seconds. It can take the place of `end`. */
  readonly duration?: number | null;
  readonly origin: number | string | null;
  readonly destination?: number | string | null;
  readonly user?: string | number | null;
  readonly userType?: number | string | null;
  readonly ageRange?: number | null;
  readonly originName?: string | null;
  readonly destinationName?: string | null;
}

export type PlainTrips = Iterable<PlainTrip> | AsyncIterable<PlainTrip>;

/** A station's stock at one moment. */
export interface PlainReading {
  readonly station: number | string;
  readonly time: Instant;
  readonly bikes: number;
  /** Without it, the station is never full. */
  readonly freeDocks?: number | null;
  readonly closed?: boolean;
}

/** The same filters as the command has. A trip's departure and arrival are kept or dropped together. */
export interface ReplayFilters {
  readonly userTypes?: readonly number[];
  readonly ageRanges?: readonly number[];
  /** Keeps the trips that start at these stations, or in the districts with these names. `watch` refuses it. */
  readonly origins?: readonly (number | string)[];
  /** Keeps the trips with either end at these stations, and gives rows only for these stations. */
  readonly area?: readonly (number | string)[];
  /** Like `area`, for the stations of these districts. Needs `stations`. */
  readonly districts?: readonly string[];
  readonly season?: Season;
  /** Local dates, such as `2020-04-22`; both are included. */
  readonly from?: string;
  readonly to?: string;
  readonly maxStation?: number;
  readonly minDurationS?: number;
  readonly maxDurationS?: number;
}

export interface ReplayOptions {
  /** How many seconds of the data are replayed in each real second. The default is `"max"`. */
  readonly speed?: number | "max";
  /**
   * A local date or time, such as `2020-04-22T08:00`. All before it is played at full speed. The default is
   * `filters.from`.
   */
  readonly startAt?: string;
  /** With `kafka`: the files take the place of the pipeline's earlier replays of the same dates. */
  readonly replace?: boolean;
  /** With `kafka`: publishes and writes nothing. `preview` says what would change. */
  readonly dryRun?: boolean;
  readonly filters?: ReplayFilters;
  /** Also counts in these windows, each as `--window` takes it: `["15m", "60m/5m"]`. */
  readonly windows?: readonly string[];
  readonly levels?: Partial<AlertLevels>;
  /** Your own tables. Each item is a table, the path of an analysis file, or the function that such a file exports. */
  readonly analysis?: readonly AnalysisSource[];
  /** Station catalogues. */
  readonly stations?: readonly string[];
  /** Globs of files, folders and archive members to leave out, such as `*.rar`. */
  readonly skip?: readonly string[];
  /** For a table whose layout is not recognised: the name of the column that has each role. */
  readonly columns?: Readonly<Record<string, string>>;
  /** The unit of a table's durations and the order of its dates, where its rows leave them open. */
  readonly durationUnit?: "s" | "min" | "ms";
  readonly dateOrder?: "dmy" | "mdy";
  /** The encoding of the text files and catalogues. By default UTF-8, UTF-16 and Windows-1252 are told apart. */
  readonly encoding?: string;
  /** Makes `done` reject with the code `STRICT` if there is any warning, once the results are written. */
  readonly strict?: boolean;
  readonly timeZone?: string;
  /** The name of the bike-share system, and the credit to show with its data, for files that do not give them. */
  readonly system?: string;
  readonly credit?: string;
  /** A result folder. By default no file is written. */
  readonly out?: string;
  /** Also writes the results as Parquet files, under `parquet/` in `out`. */
  readonly parquet?: boolean;
  /** The language of the report in that folder. Default `"en"`. */
  readonly lang?: Language;
  /** Runs the producer, one processor and the sink in this process, through Kafka. By default no broker is used. */
  readonly kafka?: Connection & {
    readonly name?: string;
    readonly partitions?: number;
    /** Also publishes the topics `NAME.registry.*`, in Confluent's framing. */
    readonly schemaRegistry?: RegistryConnection;
  };
  /** A pino logger. By default nothing is logged. */
  readonly log?: Log;
  /** Stops the replay. `done` then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

/**
 * The state of an alert. Its first update is `open` and has `first`. If late data cancels an alert, or its hour ends
 * below the level, it is emitted once more, as `withdrawn`.
 */
export type AlertUpdate = Omit<AlertRecord, "state"> & { readonly state: AlertRecord["state"] | "withdrawn" };

/** A running replay. To get every update, subscribe before your next `await`. */
export interface Replay {
  /** Emits the totals of a station's hour or day each time they change. The last value for each station, size and start is final. */
  readonly results: Observable<Result>;
  /** Likewise for the windows of the option `windows`, also while they are in progress. */
  readonly windows: Observable<WindowResult>;
  /** Emits the stream's time after each change, once `windows` has emitted all that was counted before that time. */
  readonly watermarks: Observable<Watermark>;
  readonly alerts: Observable<AlertUpdate>;
  /** The same warnings as in `summary.json`. The promise settles when the replay has ended. */
  readonly warnings: Promise<readonly Warning[]>;
  /** The finished tables. Settles when the replay has ended. */
  readonly tables: Promise<Tables>;
  /** How many counted trips are in no mean or median, as their duration is negative or over 24 hours. */
  readonly implausibleDurations: Promise<number>;
  /** What a dry run has found. Null for any other run. */
  readonly preview: Promise<Preview | null>;
  /** Resolves when everything is emitted and written. */
  readonly done: Promise<Ledger>;
}

export interface WatchOptions extends Omit<ReplayOptions, "speed" | "startAt" | "replace" | "dryRun" | "strict"> {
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

/** A row's cells by the names of their columns. Means are not rounded, and an empty cell is null. */
export type Row = Readonly<Record<string, Cell>>;

/** The built-in tables of trips and your own, by name, such as `ages`. Rows have the same order as in the files. */
export type Tables = Readonly<Record<string, readonly Row[]>>;
