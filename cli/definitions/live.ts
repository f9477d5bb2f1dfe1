import { Argument } from "commander";
import * as value from "../../pipeline/options/values.ts";
import * as shared from "../options/groups.ts";
import { type Definition, notices, option } from "../options/groups.ts";
import * as vans from "../options/vans.ts";

/** The commands that follow a live source, and look after its history. */
export const LIVE_COMMANDS: readonly Definition[] = [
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
      [shared.out(), shared.parquet(), shared.state(), shared.stations(), shared.timeZone(), shared.lang()],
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
    load: async () => (await import("../commands/live.ts")).watch,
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
    load: async () => (await import("../commands/live.ts")).backup,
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
    load: async () => (await import("../commands/live.ts")).forget,
  },
];
