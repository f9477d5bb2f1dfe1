/**
 * Checks the options of the API at run time, since the caller may not use TypeScript. Each value goes through the same
 * parser as the command's option, so both accept and refuse the same values. `undefined` and `null` mean the default.
 */

import { z } from "zod";
import type { Log } from "../common/log.ts";
import type { AlertLevels } from "../domain/alert.ts";
import { usage } from "../domain/errors.ts";
import { LANGUAGES } from "../domain/language.ts";
import type { AnalysisSource } from "../pipeline/options/own-tables.ts";
import { DEFAULT_NAME, SASL_MECHANISMS } from "../pipeline/options/shared.ts";
import * as value from "../pipeline/options/values.ts";
import type { Objects } from "../producers/input/containers/in-memory.ts";
import type { ReplayFilters, ReplayOptions, WatchOptions } from "./types.ts";

/** Requires a schema for every option, so the compiler complains when a new option has none. */
type Shape<Options> = Record<keyof NonNullable<Options>, z.ZodType>;
type Kafka = NonNullable<ReplayOptions["kafka"]>;

const isScalar = (given: unknown) => typeof given === "string" || typeof given === "number";
const isObject = (given: unknown): given is Record<string, unknown> =>
  typeof given === "object" && given !== null && !Array.isArray(given);

/** Reads a value with the command's parser. Any other type is passed as empty text, which every parser refuses. */
export const parsed = <Value>(parse: (text: string) => Value) =>
  z.unknown().transform((given, context) => {
    try {
      return parse(isScalar(given) ? String(given) : "");
    } catch (error) {
      if (!(error instanceof value.WrongValue)) throw error;
      context.addIssue(error.message);
      return z.NEVER;
    }
  });

/** A single value is accepted as a list of one. */
const listed = <Item extends z.ZodType>(item: Item) => z.preprocess((given) => [given].flat(2), z.array(item));

const parsedList = <Value>(parse: (text: string) => Value) =>
  z.preprocess((given) => ([given].flat().every(isScalar) ? [given].flat().join() : ""), parsed(parse));

/** A misspelt key is refused, because a filter that is silently ignored gives wrong figures. */
export const fields = <Fields extends z.ZodRawShape>(shape: Fields) =>
  z.preprocess(
    (given) =>
      isObject(given) ? Object.fromEntries(Object.entries(given).filter(([, field]) => field != null)) : given,
    z
      .strictObject(shape, {
        error: ({ code }) =>
          code === "unrecognized_keys" ? `The options there are ${Object.keys(shape).join(", ")}.` : "Use an object.",
      })
      .partial(),
  );

export const text = z.string("Use a string that is not empty.").min(1);
const flag = z.boolean("Use true or false.");
const BY_NAME = "Use an object whose values are strings.";
export const textsByName = z.record(z.string(), z.string(BY_NAME), BY_NAME);

/** An infinity means that there is no bound. */
const bound = (open: number, parse: (text: string) => number) =>
  parsed((given) => (given === String(open) ? undefined : parse(given)));

/** As a number, New York's id `5329.10` would be `5329.1`, which is another station. */
const ids = z
  .custom(
    (given) => [given].flat().every((id) => typeof id !== "number" || Number.isInteger(id)),
    'Give an id that is not a whole number as text, such as "5329.10".',
  )
  .pipe(parsedList(value.stationIds));

const tls = fields({ ca: text, cert: text, key: text, passphrase: text } satisfies Shape<Exclude<Kafka["tls"], false>>);

export const connection = {
  brokers: parsedList(value.brokers),
  tls: z.preprocess(
    (given) => (given === true ? {} : given),
    z.union([z.literal(false), tls], "Use true, false, or an object with ca, cert, key and passphrase."),
  ),
  sasl: fields({ mechanism: parsed(value.oneOf(SASL_MECHANISMS)), username: text, password: text }).refine(
    ({ mechanism, username, password }) => mechanism && username && password,
    "Give a mechanism, a username and a password.",
  ),
};

const kafka = fields({
  ...connection,
  name: parsed(value.pipelineName),
  partitions: parsed(value.partitions),
  // The Kafka client checks the range of these two values, for both the API and the command.
  replicas: parsed(value.whole(0)),
  sessionTimeoutMs: parsed(value.whole(0)),
  topicConfig: textsByName,
  schemaRegistry: fields({ url: text, username: text, password: text, tls } satisfies Shape<
    Kafka["schemaRegistry"]
  >).refine(({ url }) => url, "Give its url."),
} satisfies Shape<Kafka>)
  .refine(({ brokers }) => brokers, "Give its brokers.")
  .transform((checked) => checked as Kafka);

/** The options that say how trips are counted. */
export const counting = {
  timeZone: text,
  filters: fields({
    userTypes: parsedList(value.userTypes),
    ageRanges: parsedList(value.ageRanges),
    origins: ids,
    area: ids,
    districts: parsedList(value.districts),
    season: parsed(value.season),
    from: parsed(value.date),
    to: parsed(value.date),
    maxStation: bound(Infinity, value.stationId),
    minDurationS: bound(-Infinity, value.seconds),
    maxDurationS: bound(Infinity, value.seconds),
  } satisfies Shape<ReplayFilters>),
  windows: z.preprocess(
    (given) => (Array.isArray(given) && given.length === 0 ? undefined : given),
    parsedList(value.windows).optional(),
  ),
  levels: fields({
    alertAt: parsed(value.levels.alertAt),
    lowAt: parsed(value.levels.lowAt),
    lowClear: parsed(value.levels.lowClear),
    crowdedAt: parsed(value.levels.crowdedAt),
    crowdedClear: parsed(value.levels.crowdedClear),
  } satisfies Shape<AlertLevels>),
  // Only the type is checked here. The contents of a table or a file are checked when it is loaded.
  analysis: listed(
    z.custom<AnalysisSource>(
      (given) => (typeof given === "string" && given !== "") || typeof given === "function" || isObject(given),
      "Use tables, paths of analysis files, or the functions that such files export.",
    ),
  ),
};

export const common = {
  ...counting,
  stations: listed(text),
  skip: listed(text),
  columns: textsByName,
  durationUnit: parsed(value.durationUnit),
  dateOrder: parsed(value.dateOrder),
  encoding: text,
  system: text,
  credit: text,
  out: text,
  parquet: flag,
  lang: parsed(value.oneOf(LANGUAGES)),
  kafka,
  log: z.custom<Log>(
    (given) =>
      isObject(given) && ["debug", "info", "warn", "error"].every((level) => typeof given[level] === "function"),
    "Use a logger with debug, info, warn and error, such as pino's.",
  ),
  signal: z.instanceof(AbortSignal, { error: "Use an AbortSignal." }),
};

const replayOptions = fields({
  ...common,
  speed: z.preprocess((given) => (given === Infinity ? "max" : given), parsed(value.speed)),
  startAt: parsed(value.localTime),
  replace: flag,
  dryRun: flag,
  strict: flag,
} satisfies Shape<ReplayOptions>);

const watchOptions = fields({
  ...common,
  state: text,
  interval: parsed(value.positive),
  headers: textsByName,
  history: listed(text),
  port: parsed(value.whole(0, 65535)),
} satisfies Shape<WatchOptions>);

/** The message does not quote the value, since it could be a password. */
export function check<Schema extends z.ZodType>(schema: Schema, given: unknown, name: string): z.output<Schema> {
  const { data, error } = schema.safeParse(given);
  if (!error) return data;
  const issue = error.issues[0]!;
  const path = [
    name,
    ...issue.path.filter((step) => typeof step === "string"),
    ...("keys" in issue ? [issue.keys[0]] : []),
  ];
  throw usage(`${path.join(".")} is not valid. ${issue.message}`);
}

/** Gives the options the names that the command has for them. */
export function renamed<Options extends z.output<ReturnType<typeof fields<typeof common>>>>(options: Options) {
  if (options.parquet && options.out === undefined)
    throw usage("options.parquet is not valid. Give a result folder in options.out too.");
  const { userTypes, ageRanges, origins, districts, minDurationS, maxDurationS, ...sameNames } = options.filters ?? {};
  return {
    ...options,
    ...options.levels,
    ...sameNames,
    window: options.windows,
    userType: userTypes,
    age: ageRanges,
    origin: origins,
    district: districts,
    minDuration: minDurationS,
    maxDuration: maxDurationS,
    name: options.kafka?.name ?? DEFAULT_NAME,
  };
}

const isIterable = (given: unknown): given is Objects =>
  typeof given === "object" && given !== null && (Symbol.iterator in given || Symbol.asyncIterator in given);

/** The source is a list of paths, or else trips. */
export function checkReplay(source: unknown, given: unknown) {
  const options = renamed(check(replayOptions, given ?? {}, "options"));
  const arePaths = !isIterable(source) || (Array.isArray(source) && !isObject(source[0]));
  return { ...options, paths: arePaths ? check(listed(text), source, "paths") : [], trips: arePaths ? null : source };
}

export function checkWatch(source: unknown, given: unknown) {
  const options = renamed(check(watchOptions, given ?? {}, "options"));
  const trips = isIterable(source) ? source : null;
  return {
    ...options,
    trips,
    path: trips || isObject(source) ? undefined : check(text, source, "source"),
    topic: !trips && isObject(source) ? check(text, source.topic, "source.topic") : undefined,
    header: Object.entries(options.headers ?? {}).map(([name, given]) => `${name}: ${given}`),
  };
}
