import { Argument } from "commander";
import * as value from "../../pipeline/options/values.ts";
import * as shared from "../options/groups.ts";
import { type Definition, option, registry } from "../options/groups.ts";
import * as vans from "../options/vans.ts";

/** At this speed, a simulated month takes about a minute. */
const DEMO_SPEED = 43_200;
const workers = () => option("--workers <n>", "number of processor processes", value.whole(1, 64), 1);

/** The commands that count files. */
export const FILE_COMMANDS: readonly Definition[] = [
  {
    name: "run",
    help: "run the whole pipeline: in one process, or through Kafka with --brokers",
    argument: shared.paths(),
    options: [
      [...shared.files(), shared.strict(), shared.analysis()],
      [
        shared.out(),
        shared.parquet(),
        shared.speed(),
        shared.stations(),
        shared.timeZone(),
        shared.lang(),
        shared.simulated(),
      ],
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
    load: async () => (await import("../commands/files.ts")).run,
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
    load: async () => (await import("../commands/files.ts")).demo,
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
    load: async () => (await import("../commands/files.ts")).simulateFiles,
  },
];
