import { join } from "node:path";
import { daysByType } from "../../analyses/coverage.ts";
import { deficitOnDays } from "../../analyses/tables/stations.ts";
import { BicistreamError, usage } from "../../domain/errors.ts";
import { areaTest } from "../../domain/filters.ts";
import type { PlannedMove } from "../../domain/results.ts";
import { csvOf } from "../../sinks/files/csv.ts";
import { FileSink } from "../../sinks/files/file-sink.ts";
import type { Totals } from "../../state/totals.ts";
import { type FleetOptions, fleetOf, placed } from "../../vans/files/road-table.ts";
import { routeFiles } from "../../vans/files/route-files.ts";
import { meanDeficits, type Plan, planVans } from "../../vans/plan/plan.ts";
import { type FleetRounds, planRounds } from "../../vans/plan/routes/rounds.ts";
import { loadTransport } from "../../vans/plan/transport.ts";
import type { Context } from "../context.ts";
import { originRefusal } from "../options/counting.ts";
import type { LanguageOptions, LevelOptions } from "../options/shared.ts";
import { type Outcome, outcomeOf } from "../outputs/outcome.ts";
import { Outputs, openFolder } from "../outputs/outputs.ts";
import { NOTHING_HELD, type OpenFiles, run } from "../run.ts";
import { fileSource, type ReplaySourceOptions } from "../sources/files.ts";
import { readInThread } from "../sources/read-in-thread.ts";
import { embedded } from "../transports/embedded.ts";

export interface PlanOptions extends ReplaySourceOptions, LevelOptions, LanguageOptions, Omit<FleetOptions, "vans"> {
  readonly out: string;
  readonly maxKm?: number;
  readonly vans?: number;
}

const FILE = "plan.csv";

/** Counts the trips, and writes the results with the van moves that undo the usual deficits. */
export async function runPlan(
  context: Context,
  options: PlanOptions,
  paths: readonly string[],
): Promise<{ plan: Plan; rounds: FleetRounds | undefined; file: string; outcome: Outcome }> {
  const { out, maxKm, van, vans } = options;
  if (options.origin) throw originRefusal("plan");
  const source = await fileSource(context, options, paths, readInThread(paths, options)).open(NOTHING_HELD);
  if (!source.files.some(({ holds }) => holds === "trips")) {
    throw new BicistreamError("INPUT_EMPTY", "plan needs trips, and these files hold only stock readings.");
  }
  const totals = await totalsOf(context, options, source);
  // Snapshots and trip CSVs tell their stations' places themselves.
  if (!options.stations && ![...totals.stations.values()].some(({ place }) => place)) {
    throw usage("plan needs --stations, to know where the stations are.");
  }

  const city = source.settings.filters.area ? await totalsOf(context, options, wholeCity(source)) : totals;
  const usual = meanDeficits(city.table(deficitOnDays), daysByType(city.coverage));
  const isInArea = areaTest(source.settings.filters);
  const planned = planVans(usual, totals.stations, await loadTransport(), { maxKm, vanBikes: van, isInArea });
  const fleet = vans === undefined ? undefined : await fleetOf({ ...options, vans }, placed(totals.stations.values()));
  const rounds = fleet && (await planRounds(planned.bands, fleet, context.signal));
  const folder = await openFolder(context, out);
  folder.checkReplaceable();
  const routes = rounds ? routeFiles(rounds.bands, totals.stations) : [];
  // The results come first, because writing them removes the earlier plan.
  await new FileSink(folder, context, { lang: options.lang }).writeAll(totals, { plan: planned.moves, rounds });
  await folder.write("plan", [...routes, { name: FILE, content: () => planCsv(planned.moves) }], { exclusive: true });

  return { plan: planned, rounds, file: join(out, FILE), outcome: outcomeOf(totals) };
}

async function totalsOf(context: Context, options: LevelOptions, source: OpenFiles): Promise<Totals> {
  const totals = await run(
    { kind: "files", open: async () => source },
    embedded(context, options),
    new Outputs(context, {}),
  );
  if (!totals) throw context.signal.reason;
  return totals;
}

/** The same files without the area, since the bikes that it lacks may come from any station. */
function wholeCity(source: OpenFiles): OpenFiles {
  const filters = { ...source.settings.filters, area: null, areaNames: null };
  return { ...source, reading: null, settings: { ...source.settings, filters, district: null } };
}

const planCsv = (moves: readonly PlannedMove[]): Buffer =>
  csvOf(
    "day_type,band,origin,destination,bikes,km",
    moves.map((move) => [move.dayType, move.band, move.origin, move.destination, move.bikes, move.km.toFixed(3)]),
  );
