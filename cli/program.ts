/** The commands and their help. Each one's code is loaded only when it runs, which keeps `--help` quick. */
import { readFileSync } from "node:fs";
import { Argument, Command, type Option } from "commander";
import { assetPath } from "../domain/assets.ts";
import * as value from "../pipeline/values.ts";
import * as shared from "./options/groups.ts";
import { option } from "./options/groups.ts";
import { idleOptions } from "./options/idle.ts";
import * as vans from "./options/vans.ts";
import type { Session } from "./session.ts";

/** Takes the session, the command's options and its argument, if it has one. */
type Action = (session: Session, options: never, argument: never) => Promise<void>;

interface Definition {
  readonly name: string;
  readonly help: string;
  readonly argument?: Argument;
  readonly options: readonly (Option | Option[])[];
  readonly examples: readonly string[];
  readonly load: () => Promise<Action>;
}

/** A simulated month in about a minute. */
const DEMO_SPEED = 43_200;
const files = () => new Argument("<file...>", "files, folders, or - for standard input");
const workers = () => option("--workers <n>", "processor processes", value.whole(1, 64), 1);

const COMMANDS: readonly Definition[] = [
  {
    name: "run",
    help: "run the whole pipeline: in one process, or through Kafka with --brokers",
    argument: files(),
    options: [
      [...shared.files(), shared.strict()],
      [shared.out(), shared.speed(), shared.stations(), shared.timeZone(), shared.simulated()],
      shared.filters(),
      shared.levels(),
      shared.dashboard(option("--serve", "serve the dashboard, and stay up after the replay")),
      shared.kafka({ required: false, creates: true }, workers(), shared.sessionTimeout()),
    ],
    examples: [
      "202004_movements.zip",
      "data/ --stations stations.csv --speed 3600 --serve",
      "data/ --brokers localhost:9092 --workers 2",
    ],
    load: async () => (await import("./commands/run.ts")).run,
  },
  {
    name: "demo",
    help: "run a simulated month in about a minute, with the dashboard",
    options: [
      shared.out(),
      shared.speed(DEMO_SPEED),
      shared.levels(),
      shared.dashboard(),
      shared.kafka({ required: false, creates: true }, workers(), shared.sessionTimeout()),
    ],
    examples: ["--speed 3600"],
    load: async () => (await import("./commands/demo.ts")).demo,
  },
  {
    name: "replay",
    help: "publish files to Kafka: the producer alone",
    argument: files(),
    options: [shared.files(), shared.speed(), shared.timeZone(), shared.simulated(), shared.kafka({ creates: true })],
    examples: ["202004_movements.zip --brokers localhost:9092 --speed 3600"],
    load: async () => (await import("../pipeline/stages/replay.ts")).runProducer,
  },
  {
    name: "process",
    help: "be one member of the processors' consumer group",
    options: [
      [shared.untilDone(), shared.stations(), shared.timeZone()],
      shared.filters(),
      shared.health(),
      shared.kafka({ creates: true }, shared.input(), shared.sessionTimeout()),
    ],
    examples: [
      "--brokers localhost:9092",
      "--brokers localhost:9092 --name retiro --input bicimad --district Retiro --stations stations.csv",
    ],
    load: async () => (await import("./commands/process.ts")).processPartitions,
  },
  {
    name: "sink",
    help: "write a pipeline's results to files and topics",
    options: [
      shared.out(),
      shared.untilDone(),
      shared.strict(),
      shared.stations(),
      shared.levels(),
      shared.health(),
      shared.kafka({}),
    ],
    examples: ["--brokers localhost:9092 --out results --until-done"],
    load: async () => (await import("./commands/sink.ts")).sink,
  },
  {
    name: "monitor",
    help: "serve the dashboard of a pipeline in Kafka",
    options: [shared.stations(), shared.levels(), shared.dashboard(), shared.kafka({})],
    examples: ["--brokers localhost:9092 --stations stations.csv"],
    load: async () => (await import("./commands/monitor.ts")).monitor,
  },
  {
    name: "watch",
    help: "poll a GBFS feed: with the dashboard, or into Kafka with --brokers",
    argument: new Argument("<url>", "of the feed's gbfs.json, manifest.json or station_status.json"),
    options: [
      option("--interval <s>", "least seconds between polls, whatever the feed's ttl", value.positive, 10),
      option("--header <line>", '"Name: value", sent to the feed\'s own origin only; may be repeated', value.repeated),
      [shared.out(), shared.stations(), shared.timeZone(), ...shared.system()],
      shared.levels(),
      shared.dashboard(),
      shared.kafka({ required: false, creates: true }),
    ],
    examples: ["https://madrid.publicbikesystem.net/customer/gbfs/v3.0/gbfs.json"],
    load: async () => (await import("./commands/watch.ts")).watch,
  },
  {
    name: "tail",
    help: "print a topic as JSON Lines, from its start",
    argument: new Argument("<topic>").choices(["movements", "results", "alerts", "rejected"]),
    options: [option("--follow", "keep going"), shared.kafka({})],
    examples: ["alerts --brokers localhost:9092 --follow"],
    load: async () => (await import("./commands/tail.ts")).tail,
  },
  {
    name: "plan",
    help: "work out the van moves that undo the usual deficits",
    argument: files(),
    options: [
      [...shared.files(), shared.strict()],
      [shared.stations(), shared.out(), shared.timeZone(), shared.simulated()],
      option("--max-km <km>", "longest move (default: none)", value.positive),
      option("--van <bikes>", "bikes in one van load", value.whole(1), 20),
      vans.routes(),
      shared.filters(),
      shared.levels(),
    ],
    examples: [
      "201906_movements.zip --stations stations.csv --max-km 3",
      "201906_movements.zip --stations stations.csv --vans 3",
    ],
    load: async () => (await import("./commands/plan.ts")).plan,
  },
  {
    name: "trial",
    help: "play trips against the docks, with and without vans, and count the riders who fail",
    argument: files(),
    options: [shared.files(), [shared.stations(), shared.out(), shared.simulated(), shared.strict()], vans.trial()],
    examples: ["201906_movements.zip --stations stations.csv --split 2019-06-15 --vans 3"],
    load: async () => (await import("./commands/trial.ts")).trial,
  },
  {
    name: "backtest",
    help: "score the stock forecast on snapshots from a date on",
    argument: files(),
    options: [
      [...shared.files(), shared.strict()],
      option("--split <date>", "first local date to forecast", value.date).makeOptionMandatory(),
      shared.out(),
      shared.timeZone(),
    ],
    examples: ["201907_stations.zip --split 2019-07-22"],
    load: async () => (await import("./commands/backtest.ts")).backtest,
  },
  {
    name: "status",
    help: "show each partition's owner, lag and stream time",
    options: [option("--json", "print JSON"), shared.kafka({})],
    examples: ["--brokers localhost:9092"],
    load: async () => (await import("./commands/status.ts")).status,
  },
  {
    name: "topics",
    help: "print the topics, settings and ACLs that an administrator must create; needs no broker",
    options: [
      shared.newTopics(),
      option("--principal <who>", "whom the ACLs allow", String, "User:bicistream"),
      option("--json", "print JSON instead of a shell script"),
    ],
    examples: ["--name bicimad --principal User:pipeline > create.sh"],
    load: async () => (await import("./commands/topics.ts")).topics,
  },
  {
    name: "reset",
    help: "remove a pipeline's topics and groups",
    options: [option("--yes", "do not ask first"), shared.kafka({})],
    examples: ["--brokers localhost:9092 --name retiro"],
    load: async () => (await import("./commands/reset.ts")).reset,
  },
  {
    name: "simulate",
    help: "write simulated trips and stock, in EMT's formats",
    argument: new Argument("<dir>", "gets trips.json and stock.json"),
    options: [
      option("--days <n>", "from 1 September 2019", value.whole(1, 3660), 30),
      option("--scale <n>", "1 is about 400,000 trips a month", value.positive, 1),
      option("--seed <n>", "the same seed gives the same files", value.whole(0), 1),
    ],
    examples: ["simulated --days 7"],
    load: async () => (await import("./commands/simulate.ts")).simulateFiles,
  },
];

export function makeProgram(): Command {
  const { version, description } = JSON.parse(readFileSync(assetPath("package.json"), "utf8"));
  const program = new Command("bicistream").description(description).version(version).exitOverride();
  program.configureHelp({ optionDescription: describeOption });
  program.addHelpText("after", "\nExample:\n  bicistream run 202004_movements.zip\n\nEach command has its own --help.");

  for (const { name, help, argument, options, examples, load } of COMMANDS) {
    const command = program.command(name).description(help);
    if (argument) command.addArgument(argument);
    for (const member of [...options.flat(), shared.logLevel()]) command.addOption(member);
    const lines = examples.map((example) => `  bicistream ${name} ${example}\n`).join("");
    command.addHelpText(
      "after",
      `\nExample:\n${lines}\nAny option can come from the environment: BICISTREAM_LOG_LEVEL=debug.`,
    );
    command.action(async () => {
      const [{ inSession }, action] = await Promise.all([import("./session.ts"), load()]);
      await inSession(command.opts(), (session) => {
        for (const warning of idleOptions(command)) session.log.warn(warning);
        return action(session, command.opts() as never, command.processedArgs[0] as never);
      });
    });
  }
  return program;
}

/** Without commander's note of the variable, which follows one rule and would double the length of the help. */
const describeOption = ({ description, defaultValueDescription }: Option) =>
  defaultValueDescription ? `${description} (default: ${defaultValueDescription})` : description;

/** commander takes any value of a flag's variable for yes, and an empty variable for a value. */
export function dropUnsetVariables(environment: NodeJS.ProcessEnv): void {
  for (const member of COMMANDS.flatMap(({ options }) => options.flat())) {
    const unset = member.isBoolean() ? /^(|0|false|no|off)$/i : /^$/;
    if (member.envVar && unset.test(environment[member.envVar] ?? "set")) delete environment[member.envVar];
  }
}
