import { Argument } from "commander";
import * as shared from "../options/groups.ts";
import { type Definition, notices, option, registry, registryAddress } from "../options/groups.ts";
import * as vans from "../options/vans.ts";

/** The stages of a pipeline in Kafka, and the commands that look after it. */
export const KAFKA_COMMANDS: readonly Definition[] = [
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
    load: async () => (await import("../../pipeline/commands/stages.ts")).runProducer,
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
    load: async () => (await import("../commands/kafka.ts")).processPartitions,
  },
  {
    name: "sink",
    help: "write a pipeline's results to files and topics",
    options: [
      shared.out(),
      shared.parquet(),
      shared.state(),
      shared.lang(),
      shared.untilDone(),
      shared.analysis(),
      shared.strict(),
      shared.stations(),
      shared.encoding(),
      shared.levels(),
      shared.health(),
      notices(),
      shared.kafka({}),
      registry(),
    ],
    examples: ["--brokers localhost:9092 --out results --until-done"],
    load: async () => (await import("../commands/kafka.ts")).sink,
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
    load: async () => (await import("../commands/kafka.ts")).monitor,
  },
  {
    name: "tail",
    help: "print a topic as JSON Lines, from its start",
    argument: new Argument("<topic>").choices(["movements", "results", "alerts", "rejected"]),
    options: [option("--follow", "keep printing new records as they arrive"), shared.kafka({})],
    examples: ["alerts --brokers localhost:9092 --follow"],
    load: async () => (await import("../commands/kafka.ts")).tail,
  },
  {
    name: "status",
    help: "show each partition's owner, lag and stream time",
    options: [option("--json", "print JSON"), shared.kafka({})],
    examples: ["--brokers localhost:9092"],
    load: async () => (await import("../commands/kafka.ts")).status,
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
    load: async () => (await import("../commands/kafka.ts")).topics,
  },
  {
    name: "reset",
    help: "remove a pipeline's topics and groups",
    options: [option("--yes", "do not ask first"), shared.kafka({})],
    examples: ["--brokers localhost:9092 --name retiro"],
    load: async () => (await import("../commands/kafka.ts")).reset,
  },
];
