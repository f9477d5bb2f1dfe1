import * as value from "../../pipeline/options/values.ts";
import * as shared from "../options/groups.ts";
import { type Definition, option } from "../options/groups.ts";
import * as vans from "../options/vans.ts";

/** The commands that decide where vans go, and score that. */
export const VAN_COMMANDS: readonly Definition[] = [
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
    load: async () => (await import("../commands/vans.ts")).plan,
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
    load: async () => (await import("../commands/vans.ts")).trial,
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
    load: async () => (await import("../commands/vans.ts")).backtest,
  },
];
