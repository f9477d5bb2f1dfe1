/**
 * Checks the options of the API at run time, since the caller may not use TypeScript. Each value goes through the same
 * parser as the command's option, so both accept and refuse the same values. `undefined` and `null` mean the default.
 */

import type { AlertLevels } from "../domain/alert.ts";
import { LANGUAGES } from "../domain/language.ts";
import type { StationId } from "../domain/station-id.ts";
import type { AnalysisSource } from "../pipeline/options/own-tables.ts";
import { SASL_MECHANISMS } from "../pipeline/options/shared.ts";
import * as value from "../pipeline/options/values.ts";
import {
  type Check,
  type ChecksOf,
  fields,
  flag,
  isObject,
  ofType,
  read,
  readList,
  refuse,
  text,
  texts,
  textsByName,
} from "./checks.ts";
import type { ReplayFilters, ReplayOptions } from "./types.ts";
import type { WatchOptions } from "./watch-types.ts";

type Kafka = NonNullable<ReplayOptions["kafka"]>;

/** Checks a lower or upper bound. The value `open`, which is an infinity, means that there is no bound. */
const bound =
  (open: number, reader: (text: string) => number): Check<number | undefined> =>
  (given, name) =>
    given === open ? undefined : read(reader)(given, name);

/** Refuses numbers with decimals. As a number, New York's id `5329.10` would be `5329.1`, which is another station. */
const idList: Check<StationId[]> = (given, name) =>
  Array.isArray(given) && given.some((id) => typeof id === "number" && !Number.isInteger(id))
    ? refuse(name, 'Give an id that is not a whole number as text, such as "5329.10".')
    : readList(value.stationIds)(given, name);

const tlsFields = fields({ ca: text, cert: text, key: text, passphrase: text } satisfies ChecksOf<
  Exclude<Kafka["tls"], false>
>);
const saslFields = fields({ mechanism: read(value.oneOf(SASL_MECHANISMS)), username: text, password: text });
const registryFields = fields({ url: text, username: text, password: text, tls: tlsFields } satisfies ChecksOf<
  Kafka["schemaRegistry"]
>);

const kafkaFields = fields({
  brokers: readList(value.brokers),
  name: read(value.pipelineName),
  partitions: read(value.partitions),
  tls: (given, name) => (given === false ? false : tlsFields(given === true ? {} : given, name)),
  sasl(given, name) {
    const { mechanism, username, password } = saslFields(given, name);
    return mechanism && username && password
      ? { mechanism, username, password }
      : refuse(name, "Give a mechanism, a username and a password.");
  },
  // The Kafka client checks the range of these two values, for both the API and the command.
  replicas: read(value.whole(0)),
  sessionTimeoutMs: read(value.whole(0)),
  topicConfig: textsByName,
  schemaRegistry(given, name) {
    const { url, ...rest } = registryFields(given, name);
    return url ? { url, ...rest } : refuse(name, "Give its url.");
  },
} satisfies ChecksOf<Kafka>);

/** Checks only the type. The contents of a table or a file are checked when it is loaded. */
const analysisSource = ofType<AnalysisSource>(
  (given) => (typeof given === "string" && given !== "") || typeof given === "function" || isObject(given),
  "Use tables, paths of analysis files, or the functions that such files export.",
);

const replayChecks = {
  speed: (given, name) => (typeof given === "number" && given > 0 ? given : read(value.speed)(given, name)),
  filters: fields({
    userTypes: readList(value.userTypes),
    ageRanges: readList(value.ageRanges),
    origins: idList,
    area: idList,
    districts: readList(value.districts),
    season: read(value.season),
    from: read(value.date),
    to: read(value.date),
    maxStation: bound(Infinity, value.stationId),
    minDurationS: bound(-Infinity, value.seconds),
    maxDurationS: bound(Infinity, value.seconds),
  } satisfies ChecksOf<ReplayFilters>),
  levels: fields({
    alertAt: read(value.levels.alertAt),
    lowAt: read(value.levels.lowAt),
    lowClear: read(value.levels.lowClear),
    crowdedAt: read(value.levels.crowdedAt),
    crowdedClear: read(value.levels.crowdedClear),
  } satisfies ChecksOf<AlertLevels>),
  analysis: (given, name) => [given].flat(2).map((source) => analysisSource(source, name)),
  stations: texts,
  skip: texts,
  columns: textsByName,
  strict: flag,
  timeZone: text,
  system: text,
  credit: text,
  out: text,
  parquet: flag,
  lang: read(value.oneOf(LANGUAGES)),
  kafka(given, name): Kafka {
    const { brokers, ...rest } = kafkaFields(given, name);
    return brokers ? { brokers, ...rest } : refuse(name, "Give its brokers.");
  },
  log: ofType<ReplayOptions["log"]>(
    (given) =>
      isObject(given) && ["debug", "info", "warn", "error"].every((level) => typeof given[level] === "function"),
    "Use a logger with debug, info, warn and error, such as pino's.",
  ),
  signal: ofType<AbortSignal>((given) => given instanceof AbortSignal, "Use an AbortSignal."),
} satisfies ChecksOf<ReplayOptions>;

const { filters, levels, analysis, stations, skip, columns, timeZone, system, credit, lang, out, log, signal } =
  replayChecks;
const watchChecks = {
  ...{ filters, levels, analysis, stations, skip, columns, timeZone, system, credit, lang, out, log, signal },
  parquet: flag,
  state: text,
  interval: read(value.positive),
  headers: textsByName,
  history: texts,
  port: read(value.whole(0, 65535)),
} satisfies ChecksOf<WatchOptions>;

/** Checks the arguments of `replay`. Returns the paths and the options, under the names of the command's options. */
export function checkOptions(paths: unknown, options: unknown) {
  const { filters, levels, speed = Infinity, ...rest } = fields(replayChecks)(options ?? {}, "options");
  checkParquet(rest);
  return { paths: texts(paths, "paths"), speed, ...rest, ...asCommandOptions({ filters, levels }) };
}

export function checkWatchOptions(source: unknown, options: unknown) {
  text(source, "source");
  const { filters, levels, ...rest } = fields(watchChecks)(options ?? {}, "options");
  checkParquet(rest);
  return { ...rest, ...asCommandOptions({ filters, levels }) };
}

function checkParquet(given: { parquet?: boolean; out?: string }): void {
  if (given.parquet && given.out === undefined) refuse("options.parquet", "Give a result folder in options.out too.");
}

function asCommandOptions(given: { filters?: ReturnType<typeof filters>; levels?: ReturnType<typeof levels> }) {
  const { userTypes, ageRanges, origins, districts, minDurationS, maxDurationS, ...sameNames } = given.filters ?? {};
  return {
    ...given.levels,
    ...{ userType: userTypes, age: ageRanges, origin: origins, district: districts, ...sameNames },
    ...{ minDuration: minDurationS, maxDuration: maxDurationS },
  };
}
