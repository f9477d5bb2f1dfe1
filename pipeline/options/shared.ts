/** The options that several commands share. They have the same names as on the command line. */

import { join } from "node:path";
import { printable } from "../../common/safe-text.ts";
import { ALERT_RULES, type AlertLevels, DEFAULT_LEVELS } from "../../domain/alert.ts";
import type { Day } from "../../domain/calendar.ts";
import { usage } from "../../domain/errors.ts";
import type { Season } from "../../domain/filters.ts";
import type { Language } from "../../domain/language.ts";
import type { StationList } from "../../domain/station.ts";

export const DEFAULT_NAME = "bicimad";
export const DEFAULT_HOST = "127.0.0.1";
export const DEFAULT_PORT = 8340;
export const SASL_MECHANISMS = ["plain", "scram-sha-256", "scram-sha-512"] as const;

export interface KafkaOptions {
  readonly brokers: string[];
  readonly name: string;
  readonly partitions?: number;
  readonly replicas?: number;
  readonly topicConfig?: Readonly<Record<string, string>>;
  /** In seconds. */
  readonly sessionTimeout?: number;
  readonly tls?: boolean;
  readonly tlsCa?: string;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly sasl?: (typeof SASL_MECHANISMS)[number];
  readonly saslUsername?: string;
  readonly saslPasswordFile?: string;
}

/** For a command that works with or without a broker. */
export type MaybeKafka = Omit<KafkaOptions, "brokers"> & { readonly brokers?: string[] };

export interface FilterOptions {
  readonly userType?: number[];
  readonly age?: number[];
  readonly origin?: (number | string)[];
  readonly area?: (number | string)[];
  readonly district?: string[];
  readonly season?: Season;
  readonly from?: Day;
  readonly to?: Day;
  readonly maxStation?: number;
  readonly minDuration?: number;
  readonly maxDuration?: number;
}

const FILTERS = [
  "userType",
  "age",
  "origin",
  "area",
  "district",
  "season",
  "from",
  "to",
  "maxStation",
  "minDuration",
  "maxDuration",
] satisfies (keyof FilterOptions)[];

export const givenFilters = (options: FilterOptions) => FILTERS.filter((name) => options[name] !== undefined);

export interface LanguageOptions {
  readonly lang?: Language | undefined;
}

export interface ServerOptions {
  readonly port?: number;
  readonly host?: string;
  readonly allowHost?: string[];
  readonly tiles?: string;
}

export interface DashboardOptions extends ServerOptions, LanguageOptions {
  readonly serve?: boolean;
  readonly vans?: number;
  /** Bikes that a van holds. */
  readonly van?: number;
  readonly depot?: string;
  readonly distances?: string;
  readonly vanState?: string;
  readonly vanTokenFile?: string;
  /** Without `vanState`, the vans are kept in the result folder, or else under the pipeline's name. */
  readonly out?: string;
  readonly name?: string;
}

/** A level that is not given is the one that was saved, or else the default. */
export type LevelOptions = Partial<AlertLevels>;

export interface StateOptions {
  readonly out: string;
  readonly state?: string | undefined;
}

export const stateFolderOf = ({ out, state }: StateOptions): string => state ?? join(out, ".state");

/** The alert levels and the station list: which of them were given, and how a change is put into words. */
const OPTIONS = {
  alertAt: "--alert-at",
  lowAt: "--low-at",
  lowClear: "--low-clear",
  crowdedAt: "--crowded-at",
  crowdedClear: "--crowded-clear",
} satisfies Record<keyof AlertLevels, string>;
const NAMES = Object.keys(OPTIONS) as (keyof AlertLevels)[];

const only = (levels: LevelOptions, keeps: (name: keyof AlertLevels) => boolean): LevelOptions =>
  Object.fromEntries(
    NAMES.filter((name) => levels[name] !== undefined && keeps(name)).map((name) => [name, levels[name]]),
  );

/** The levels among these options. Throws if two of them contradict each other. */
export function givenLevels(options: LevelOptions): LevelOptions {
  for (const rule of Object.values(ALERT_RULES).filter((rule) => rule.is === "shortage")) {
    const { opensAt: opens, clearsAt: clears } = rule;
    if ((options[clears] ?? Infinity) > (options[opens] ?? -Infinity)) continue;
    throw usage(`${OPTIONS[clears]} (${options[clears]}) must be above ${OPTIONS[opens]} (${options[opens]}).`);
  }
  return only(options, () => true);
}

/** Each level as it is given, or else as it was saved, or else the default. */
export function levelsOf(options: LevelOptions, saved: LevelOptions = {}): AlertLevels {
  const levels = { ...DEFAULT_LEVELS, ...saved, ...givenLevels(options) };
  return { ...levels, ...givenLevels(levels) };
}

/** The levels of `after` that `before` does not have. */
export const changedLevels = (before: LevelOptions, after: LevelOptions): LevelOptions =>
  only(after, (name) => after[name] !== before[name]);

/** The levels as options. Where `before` has another value, that is named too. */
export const levelsInWords = (levels: LevelOptions, before: LevelOptions = levels): string =>
  NAMES.filter((name) => levels[name] !== undefined)
    .map(
      (name) => `${OPTIONS[name]} ${levels[name]}${before[name] === levels[name] ? "" : ` (it was ${before[name]})`}`,
    )
    .join(", ");

/** The names of the files do not matter. */
export const isSameList = (list: StationList, other: StationList | undefined): boolean =>
  JSON.stringify(list.content) === JSON.stringify(other?.content);

export const listInWords = (list: StationList, before?: StationList): string =>
  printable(
    `the stations of ${list.files.join(", ")}${before ? ` (they were those of ${before.files.join(", ")})` : ""}`,
  );

export interface ReplaceOptions {
  /** The files take the place of the earlier replays that they overlap. */
  readonly replace?: boolean;
  /** Only says what would change. */
  readonly dryRun?: boolean;
}
