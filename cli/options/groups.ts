/** The options that commands share, and the values that they give. */

import { Argument, InvalidArgumentError, Option } from "commander";
import { DEFAULT_LEVELS, NOTICE_KINDS } from "../../domain/alert.ts";
import { DEFAULT_LANGUAGE, LANGUAGES } from "../../domain/language.ts";
import { DEFAULT_TIME_ZONE } from "../../domain/zone.ts";
import { DEFAULT_HOST, DEFAULT_NAME, DEFAULT_PORT, SASL_MECHANISMS } from "../../pipeline/options/shared.ts";
import * as value from "../../pipeline/options/values.ts";
import type { Session } from "../session.ts";

export const KAFKA = "Kafka:";
export const DASHBOARD = "Dashboard:";
const LOG_LEVELS = ["debug", "info", "warn", "error", "silent"] as const;

/** Every option can also come from the environment: `--alert-at` from `BICISTREAM_ALERT_AT`. */
export function option<Value>(
  flags: string,
  help: string,
  parse?: (text: string, earlier: Value) => Value,
  fallback?: Value,
) {
  const made = new Option(flags, help);
  made.env(`BICISTREAM_${made.name().toUpperCase().replaceAll("-", "_")}`);
  if (parse) made.argParser(forCommander(parse));
  return fallback === undefined ? made : made.default(fallback, fallback === Infinity ? "max" : String(fallback));
}

/** Wraps our error in commander's own class. Only then does commander name the option and report wrong usage. */
function forCommander<Value>(parse: (text: string, earlier: Value) => Value): typeof parse {
  return (text, earlier) => {
    try {
      return parse(text, earlier);
    } catch (error) {
      throw error instanceof value.WrongValue ? new InvalidArgumentError(error.message) : error;
    }
  };
}

const group = (heading: string, options: Option[]) => options.map((member) => member.helpGroup(heading));
const text = (given: string) => given;

export const logLevel = () => option("--log-level <level>", LOG_LEVELS.join(", "), value.oneOf(LOG_LEVELS), "info");

export const out = (fallback = "results") => option("--out <dir>", "result folder", text, fallback);
export const parquet = () => option("--parquet", "also write the results as Parquet files, under parquet/");
export const state = (usual = ".state in the result folder") =>
  option("--state <dir>", `folder of the store (default: ${usual})`);
export const speed = (fallback = Infinity) =>
  option("--speed <n>", 'seconds of data to replay in each real second, or "max"', value.speed, fallback);
export const startAt = (usual: string) =>
  option(
    "--start-at <time>",
    `with --speed, play at full speed up to this local date or time (default: ${usual})`,
    value.localTime,
  );
export const replace = () => [
  option("--replace", "put the files in the place of the pipeline's earlier replays of the same dates"),
  option("--dry-run", "print the dates that would change, and publish nothing"),
];
export const simulated = () =>
  option("--simulated", "label made-up data as simulated; the files of simulate say so themselves");
export const lang = () =>
  option(
    "--lang <code>",
    `language of pages and notices: ${LANGUAGES.join(" or ")} (default: ${DEFAULT_LANGUAGE}; the dashboard follows the browser)`,
    value.oneOf(LANGUAGES),
  );
export const timeZone = () =>
  option(
    "--time-zone <zone>",
    `time zone of dates, hours and times with no offset (default: the data's own; ${DEFAULT_TIME_ZONE} for BiciMAD)`,
  );
const system = () => [
  option("--system <name>", "name of the bike-share system, or the id of one in a GBFS manifest"),
  option("--credit <text>", "credit to show with the data"),
];
export const stations = () =>
  option("--stations <file>", "station catalogue or district outlines; may be repeated", value.repeated);
export const encoding = () =>
  option("--encoding <name>", "encoding of text files, such as cp949 (default: UTF-8, UTF-16 or Windows-1252)");
export const files = () => [
  option("--skip <glob>", "leave out these files or archive members; may be repeated", value.repeated),
  option(
    "--columns <names>",
    "columns of an unrecognised table, such as station=dock,time=day+hour,bikes=n",
    value.columns,
  ),
  option(
    "--duration-unit <unit>",
    "unit of a table's durations, if its rows leave that open: s, min or ms",
    value.durationUnit,
  ),
  option("--date-order <order>", "order of a table's dates, if its rows leave that open: dmy or mdy", value.dateOrder),
  encoding(),
  ...system(),
];
export const analysis = () =>
  option("--analysis <file>", "a module that defines tables of your own; may be repeated", value.repeated);
export const window = (usual?: string) =>
  option(
    "--window <size>",
    `also count in windows such as 15m, or 60m/5m for an hour every five minutes; may be repeated${usual ? ` (default: ${usual})` : ""}`,
    value.windows,
  );
export const strict = () => option("--strict", "exit with 1 if there is any warning");
export const untilDone = () => option("--until-done", "exit once the newest replay has ended and all of it is handled");

const name = (fallback = DEFAULT_NAME) =>
  option("--name <name>", "prefix of the pipeline's topics and groups", value.pipelineName, fallback);
export const input = () =>
  option(
    "--input <name>",
    "read the movements of this other pipeline, to count them in another way",
    value.pipelineName,
  );
export const sessionTimeout = () =>
  option(
    "--session-timeout <s>",
    "seconds before a silent processor loses its partitions (default: 8)",
    value.whole(1, 3600),
  );
const creation = () => [
  option("--partitions <n>", "number of partitions, when the topics are created (default: 6)", value.partitions),
  option(
    "--replicas <n>",
    "replicas of each new topic (default: 3, or fewer on a smaller cluster)",
    value.whole(1, 100),
  ),
  option("--topic-config <key=value>", "a setting of each new topic; may be repeated", value.topicConfig),
];
export const newTopics = () => [name(), input(), ...creation()];

export const kafka = ({ required = true, creates = false, usualName = DEFAULT_NAME }, ...more: Option[]) =>
  group(KAFKA, [
    option("--brokers <list>", "host:port, with commas between several", value.brokers).makeOptionMandatory(required),
    name(usualName),
    ...(creates ? creation() : []),
    ...more,
    option("--tls", "connect with TLS (default: with --sasl, to every broker that is not on this machine)"),
    option("--no-tls", "send the password of --sasl without TLS"),
    option("--tls-ca <file>", "certificates to trust, in PEM; implies --tls"),
    option("--tls-cert <file>", "a client certificate, in PEM; implies --tls"),
    option("--tls-key <file>", "the certificate's key; a passphrase goes in BICISTREAM_TLS_KEY_PASSPHRASE"),
    option("--sasl <mechanism>", SASL_MECHANISMS.join(", "), value.oneOf(SASL_MECHANISMS)),
    option("--sasl-username <name>", "user name for --sasl"),
    option("--sasl-password-file <file>", "file with the password; or set BICISTREAM_SASL_PASSWORD"),
  ]);

export const filters = () =>
  group("Filters (a trip passes or fails as a whole):", [
    option("--user-type <codes>", value.USER_TYPE_LEGEND, value.userTypes),
    option("--age <codes>", value.AGE_LEGEND, value.ageRanges),
    option("--area <ids>", "results for the stations with these ids, such as 64-91,135", value.stationIds),
    option("--district <names>", "results for the stations of these districts; needs --stations", value.districts),
    option("--origin <stations>", "trips that start at these station ids, or in a district", value.stationIds),
    option("--season <season>", "spring, summer, autumn or winter", value.season),
    option("--from <date>", "first local start date, such as 2020-04-01", value.date),
    option("--to <date>", "last local start date", value.date),
    option("--max-station <id>", "leave out trips with a station id above this", value.stationId),
    option("--min-duration <s>", "trips that last at least this many seconds", value.seconds),
    option("--max-duration <s>", "trips that last at most this many seconds", value.seconds),
  ]);

const level = (name: keyof typeof DEFAULT_LEVELS, flags: string, help: string) =>
  option(flags, `${help} (default: ${DEFAULT_LEVELS[name]})`, value.levels[name]);
export const levels = () =>
  group("Alerts (a pipeline or a watcher keeps the levels that it was last given):", [
    level("alertAt", "--alert-at <n>", "running deficit or surplus that opens an alert"),
    level("lowAt", "--low-at <n>", "bikes at or below which a station is low"),
    level("lowClear", "--low-clear <n>", "bikes at which a station is no longer low"),
    level("crowdedAt", "--crowded-at <n>", "free docks at or below which a station is crowded"),
    level("crowdedClear", "--crowded-clear <n>", "free docks at which a station is no longer crowded"),
  ]);

const host = () => [
  option("--host <host>", "address to listen on", text, DEFAULT_HOST),
  option("--allow-host <names>", "more host names by which the server may be reached", value.words),
];
export const dashboard = (...first: Option[]) =>
  group(DASHBOARD, [
    ...first,
    // With no default value, `watch --brokers` can tell whether it was asked to serve /healthz.
    option("--port <n>", `port to listen on; 0 picks a free one (default: ${DEFAULT_PORT})`, value.whole(0, 65535)),
    ...host(),
    option("--tiles <url>", "map tiles for the background, such as https://tiles.example/{z}/{x}/{y}.png"),
  ]);
export const health = () =>
  group("Monitoring:", [
    option("--port <n>", "serve /healthz and /metrics on this port", value.whole(0, 65535)),
    ...host(),
  ]);

/** Takes the session, the command's options and its argument, if it has one. */
type Action = (session: Session, options: never, argument: never) => Promise<void>;

export interface Definition {
  readonly name: string;
  readonly help: string;
  readonly argument?: Argument;
  readonly options: readonly (Option | Option[])[];
  readonly examples: readonly string[];
  readonly load: () => Promise<Action>;
}

export const paths = () => new Argument("<file...>", "files, folders, or - for standard input");

export const NOTICES = "Notices:";

export const notices = () =>
  [
    // This option has no parser, because commander would quote a wrong address in its error, and it is a secret.
    option("--notify <url>", "POST alerts that last to this address, such as a Slack or Mattermost webhook"),
    option("--notify-file <file>", "read that address from a file, which other users cannot see"),
    option("--notify-after <min>", "minutes that an alert must last before it is sent", value.minutes, 15),
    option("--notify-on <kinds>", `${NOTICE_KINDS.join(", ")} (default: all)`, value.noticeKinds),
    option("--notify-key-file <file>", "file with a key to sign notices; or set BICISTREAM_NOTIFY_KEY"),
  ].map((member) => member.helpGroup(NOTICES));

export const REGISTRY = "Schema Registry:";

// This option has no parser, because commander would quote a wrong address, which may hold a password.
export const registryAddress = (help: string) => option("--schema-registry <url>", help);

export const registry = () => [
  registryAddress("also publish NAME.registry.windows, .stock and .alerts, in Confluent's framing").helpGroup(KAFKA),
  ...[
    option("--schema-registry-username <name>", "user name for basic authentication"),
    option(
      "--schema-registry-password-file <file>",
      "file with the password; or set BICISTREAM_SCHEMA_REGISTRY_PASSWORD",
    ),
    option("--schema-registry-ca <file>", "certificates to trust, in PEM"),
    option("--schema-registry-cert <file>", "a client certificate, in PEM"),
    option(
      "--schema-registry-key <file>",
      "the certificate's key; a passphrase goes in BICISTREAM_SCHEMA_REGISTRY_KEY_PASSPHRASE",
    ),
  ].map((member) => member.helpGroup(REGISTRY)),
];
