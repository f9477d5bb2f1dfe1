import { Argument } from "commander";
import * as value from "../../pipeline/values.ts";
import * as shared from "../options/groups.ts";
import { option } from "../options/groups.ts";
import type { Definition } from "./definition.ts";

/** The commands that follow a live source, and look after its history. */
export const LIVE_COMMANDS: readonly Definition[] = [
  {
    name: "watch",
    help: "poll a GBFS feed: with the dashboard, or into Kafka with --brokers",
    argument: new Argument("<url>", "of the feed's gbfs.json, manifest.json or station_status.json"),
    options: [
      option("--interval <s>", "least seconds between polls, whatever the feed's ttl", value.positive, 10),
      option("--header <line>", '"Name: value", sent to the feed\'s own origin only; may be repeated', value.repeated),
      option("--history <file>", "first take in these earlier readings of the feed; may be repeated", value.repeated),
      shared.files(),
      [shared.out(), shared.state(), shared.stations(), shared.timeZone(), ...shared.system()],
      shared.levels(),
      shared.dashboard(),
      shared.kafka({ required: false, creates: true }),
    ],
    examples: ["https://madrid.publicbikesystem.net/customer/gbfs/v3.0/gbfs.json"],
    load: async () => (await import("../commands/watch.ts")).watch,
  },
  {
    name: "backup",
    help: "copy the store of a watcher, which may go on running",
    argument: new Argument("<dir>", "a new folder for the copy"),
    options: [shared.out(), shared.state()],
    examples: ["backups/monday --out results"],
    load: async () => (await import("../commands/history.ts")).backup,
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
    load: async () => (await import("../commands/history.ts")).forget,
  },
];
