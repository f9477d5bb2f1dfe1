import type { Observable } from "rxjs";
import type { AlertLevels } from "../../domain/alert.ts";
import type { Season } from "../../domain/filters.ts";
import type { Language } from "../../domain/language.ts";
import type { Log } from "../../domain/log.ts";
import type { Ledger } from "../../domain/results.ts";
import type { Warning } from "../../domain/warning.ts";
import type { Connection } from "../../kafka/client.ts";
import type { AlertResult, Result } from "../../schemas/outputs.ts";
import type { RegistryConnection } from "../../sinks/topics/registry-client.ts";
import type { AnalysisSource } from "../own-tables.ts";
import type { Tables } from "./tables.ts";

/** As the command's filters. A trip passes or fails as a whole. */
export interface ReplayFilters {
  readonly userTypes?: readonly number[];
  readonly ageRanges?: readonly number[];
  readonly origins?: readonly (number | string)[];
  /** Needs `stations`. */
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
  /** Event seconds per wall second. Default `"max"`. */
  readonly speed?: number | "max";
  readonly filters?: ReplayFilters;
  readonly levels?: Partial<AlertLevels>;
  /** Tables of your own: each a table, the path of an analysis file, or the function that such a file exports. */
  readonly analysis?: readonly AnalysisSource[];
  /** Station catalogues. */
  readonly stations?: readonly string[];
  /** Globs of files, folders and archive members to leave out, such as `*.rar`. */
  readonly skip?: readonly string[];
  /** Names the columns of an unknown table, by role. */
  readonly columns?: Readonly<Record<string, string>>;
  /** Makes `done` reject with the code `STRICT` if there is any warning, once the results are written. */
  readonly strict?: boolean;
  readonly timeZone?: string;
  /** Whose data it is, and the words to show with it, where the files do not say. */
  readonly system?: string;
  readonly credit?: string;
  /** A result folder. By default no file is written. */
  readonly out?: string;
  /** Also writes the results as Parquet files, under `parquet/` in `out`. */
  readonly parquet?: boolean;
  /** The language of the report in that folder. Default `"en"`. */
  readonly lang?: Language;
  /** Runs producer, one processor and sink in this process, around a broker. By default there is none. */
  readonly kafka?: Connection & {
    readonly name?: string;
    readonly partitions?: number;
    /** Also publishes `NAME.registry.windows`, `.stock` and `.alerts`, in Confluent's framing. */
    readonly schemaRegistry?: RegistryConnection;
  };
  /** A pino logger. By default nothing is logged. */
  readonly log?: Log;
  /** Stops the replay. `done` then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

/** An alert as it now stands. One that late data made vanish comes a last time, as `withdrawn`. */
export type AlertUpdate = Omit<AlertResult, "state"> & { readonly state: AlertResult["state"] | "withdrawn" };

/** A running replay. Subscribe before your next `await`, and you miss nothing. */
export interface Replay {
  /** A window's current totals, each time that they change. The last for a station, size and start is final. */
  readonly results: Observable<Result>;
  readonly alerts: Observable<AlertUpdate>;
  /** Those of `summary.json`. Settles when the replay has ended. */
  readonly warnings: Promise<readonly Warning[]>;
  /** The finished tables. Settles when the replay has ended. */
  readonly tables: Promise<Tables>;
  /** Resolves when everything is emitted and written. */
  readonly done: Promise<Ledger>;
}
