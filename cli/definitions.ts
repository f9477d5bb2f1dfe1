import { Argument } from "commander";
import * as value from "../pipeline/options/values.ts";
import * as shared from "./options/groups.ts";
import { type Definition, notices, option, registry, registryAddress } from "./options/groups.ts";
import * as vans from "./options/vans.ts";

/** At this speed, a simulated month takes about a minute. */
const DEMO_SPEED = 43_200;
const WATCH_STATE = ".state in the result folder; with --brokers, in the user's state folder";
const workers = () => option("--workers <n>", "number of processor processes", value.whole(1, 64), 1);

/** The commands and their help. Each one's code is loaded only when it runs, which keeps `--help` quick. */
export const COMMANDS: readonly Definition[] = [
  {
    name: "run",
    help: "run the whole pipeline: in one process, or through Kafka with --brokers",
    argument: shared.paths(),
    options: [
      [...shared.files(), shared.strict(), shared.analysis()],
      [shared.out(), shared.parquet(), shared.speed()],
      [shared.stations(), shared.timeZone(), shared.lang(), shared.simulated()],
      shared.filters(),
      shared.levels(),
      shared.dashboard(option("--serve", "serve the dashboard, and stay up after the replay")),
      vans.dispatch(),
      shared.kafka({ required: false, creates: true }, workers(), shared.sessionTimeout()),
      registry(),
    ],
    examples: [
      "202004_movements.zip",
      "data/ --stations stations.csv --speed 3600 --serve",
      "data/ --brokers localhost:9092 --workers 2",
    ],
    load: async () => (await import("./commands/files.ts")).run,
  },
  {
    name: "demo",
    help: "run a simulated month in about a minute, with the dashboard",
    options: [
      shared.out("demo-results"),
      shared.lang(),
      shared.speed(DEMO_SPEED),
      shared.analysis(),
      shared.levels(),
      shared.dashboard(),
      vans.dispatch(),
      shared.kafka({ required: false, creates: true, usualName: "demo" }, workers(), shared.sessionTimeout()),
    ],
    examples: ["--speed 3600"],
    load: async () => (await import("./commands/files.ts")).demo,
  },
  {
    name: "simulate",
    help: "write simulated trips and stock, in EMT's formats",
    argument: new Argument("<dir>", "folder in which to write trips.json and stock.json"),
    options: [
      option("--days <n>", "number of days, starting on 1 September 2019", value.whole(1, 3660), 30),
      option("--scale <n>", "amount of traffic; 1 is about 400,000 trips a month", value.positive, 1),
      option("--seed <n>", "the same seed gives the same files", value.whole(0), 1),
    ],
    examples: ["simulated --days 7"],
    load: async () => (await import("./commands/files.ts")).simulateFiles,
  },
  {
    name: "watch",
    help: "follow a GBFS feed or live trips: with the dashboard, or into Kafka with --brokers",
    argument: new Argument(
      "[source]",
      "the address of a feed's gbfs.json (or set BICISTREAM_FEED); or trips in a growing file, a folder, or - for standard input",
    ),
    options: [
      option("--interval <s>", "minimum seconds between polls, whatever the feed's ttl", value.positive, 10),
      option(
        "--header <line>",
        'HTTP header, as "Name: value", sent only to the feed\'s origin; may be repeated',
        value.repeated,
      ),
      option("--history <file>", "first take in these earlier readings of the feed; may be repeated", value.repeated),
      shared.files(),
      [shared.out(), shared.parquet(), shared.state(WATCH_STATE), shared.stations(), shared.timeZone(), shared.lang()],
      shared.analysis(),
      shared.filters(),
      shared.levels(),
      shared.dashboard(),
      vans.dispatch(),
      notices(),
      shared.kafka({ required: false, creates: true }, option("--topic <name>", "follow the JSON trips in this topic")),
    ],
    examples: [
      "https://madrid.publicbikesystem.net/customer/gbfs/v3.0/gbfs.json",
      "trips.csv --stations stations.csv",
      "--topic trips --brokers localhost:9092",
    ],
    load: async () => (await import("./commands/live.ts")).watch,
  },
  {
    name: "backup",
    help: "copy the store and the vans' folder of a watcher, even while it is running",
    argument: new Argument("<dir>", "a new folder for the copy"),
    options: [
      shared.out(),
      shared.state(),
      option("--van-state <dir>", "the vans' folder (default: .vans in the result folder)"),
    ],
    examples: ["backups/monday --out results"],
    load: async () => (await import("./commands/live.ts")).backup,
  },
  {
    name: "forget",
    help: "drop the old days of a stopped watcher's history",
    options: [
      option("--before <date>", "the first local date to keep", value.date).makeOptionMandatory(),
      option("--yes", "do not ask first"),
      shared.out(),
      shared.state(),
    ],
    examples: ["--before 2025-01-01 --out results"],
    load: async () => (await import("./commands/live.ts")).forget,
  },
  {
    name: "plan",
    help: "work out the van moves that undo the usual deficits",
    argument: shared.paths(),
    options: [
      [...shared.files(), shared.strict()],
      [shared.stations(), shared.out(), shared.timeZone(), shared.lang(), shared.simulated()],
      option("--max-km <km>", "longest distance of a move (default: no limit)", value.positive),
      option("--van <bikes>", "bikes in one van load", value.whole(1), 20),
      vans.routes(),
      shared.analysis(),
      shared.filters(),
      shared.levels(),
    ],
    examples: [
      "201906_movements.zip --stations stations.csv --max-km 3",
      "201906_movements.zip --stations stations.csv --vans 3",
    ],
    load: async () => (await import("./commands/vans.ts")).plan,
  },
  {
    name: "trial",
    help: "play trips against the docks, with and without vans, and count the riders who fail",
    argument: shared.paths(),
    options: [
      shared.files(),
      [shared.stations(), shared.out(), shared.lang(), shared.simulated(), shared.strict()],
      vans.trial(),
      // It is known only so that the refusal can give the reason.
      option("--origin <stations>", "refused", value.stationIds).hideHelp(),
    ],
    examples: ["201906_movements.zip --stations stations.csv --split 2019-06-15 --vans 3"],
    load: async () => (await import("./commands/vans.ts")).trial,
  },
  {
    name: "backtest",
    help: "score the stock forecast on snapshots from a date on",
    argument: shared.paths(),
    options: [
      [...shared.files(), shared.strict()],
      option("--split <date>", "first local date to forecast", value.date).makeOptionMandatory(),
      shared.out(),
      shared.timeZone(),
    ],
    examples: ["201907_stations.zip --split 2019-07-22"],
    load: async () => (await import("./commands/vans.ts")).backtest,
  },
  {
    name: "replay",
    help: "publish files to Kafka: the producer alone",
    argument: shared.paths(),
    options: [
      shared.files(),
      shared.strict(),
      shared.speed(),
      shared.stations(),
      shared.timeZone(),
      shared.simulated(),
      shared.kafka({ creates: true }),
    ],
    examples: ["202004_movements.zip --brokers localhost:9092 --speed 3600"],
    load: async () => (await import("../pipeline/commands/stages.ts")).runProducer,
  },
  {
    name: "process",
    help: "run one processor, as a member of the pipeline's consumer group",
    options: [
      [shared.untilDone(), shared.analysis(), shared.stations(), shared.encoding(), shared.timeZone()],
      shared.filters(),
      shared.health(),
      shared.kafka({ creates: true }, shared.input(), shared.sessionTimeout()),
    ],
    examples: [
      "--brokers localhost:9092",
      "--brokers localhost:9092 --name retiro --input bicimad --district Retiro --stations stations.csv",
    ],
    load: async () => (await import("./commands/kafka.ts")).processPartitions,
  },
  {
    name: "sink",
    help: "write a pipeline's results to files and topics",
    options: [
      [shared.out(), shared.parquet(), shared.state(), shared.lang()],
      [shared.untilDone(), shared.analysis(), shared.strict(), shared.stations(), shared.encoding()],
      shared.levels(),
      shared.health(),
      notices(),
      shared.kafka({}),
      registry(),
    ],
    examples: ["--brokers localhost:9092 --out results --until-done"],
    load: async () => (await import("./commands/kafka.ts")).sink,
  },
  {
    name: "monitor",
    help: "serve the dashboard of a pipeline in Kafka",
    options: [
      shared.state("in the user's cache folder"),
      shared.lang(),
      shared.stations(),
      shared.encoding(),
      shared.levels(),
      shared.dashboard(),
      vans.dispatch("in the user's state folder"),
      shared.kafka({}),
    ],
    examples: ["--brokers localhost:9092 --stations stations.csv"],
    load: async () => (await import("./commands/kafka.ts")).monitor,
  },
  {
    name: "tail",
    help: "print a topic as JSON Lines, from its start",
    argument: new Argument("<topic>").choices(["movements", "results", "alerts", "rejected"]),
    options: [option("--follow", "keep printing new records as they arrive"), shared.kafka({})],
    examples: ["alerts --brokers localhost:9092 --follow"],
    load: async () => (await import("./commands/kafka.ts")).tail,
  },
  {
    name: "status",
    help: "show each partition's owner, lag and stream time",
    options: [option("--json", "print JSON"), shared.kafka({})],
    examples: ["--brokers localhost:9092"],
    load: async () => (await import("./commands/kafka.ts")).status,
  },
  {
    name: "topics",
    help: "print the topics, settings and ACLs that an administrator must create; needs no broker",
    options: [
      shared.newTopics(),
      registryAddress("also print what this option needs; the registry is not contacted"),
      option("--principal <who>", "the Kafka principal that the ACLs give rights to", String, "User:bicistream"),
      option("--json", "print JSON instead of a shell script"),
    ],
    examples: ["--name bicimad --principal User:pipeline > create.sh"],
    load: async () => (await import("./commands/kafka.ts")).topics,
  },
  {
    name: "reset",
    help: "remove a pipeline's topics and groups",
    options: [option("--yes", "do not ask first"), shared.kafka({})],
    examples: ["--brokers localhost:9092 --name retiro"],
    load: async () => (await import("./commands/kafka.ts")).reset,
  },
];
