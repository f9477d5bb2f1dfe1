import { join } from "node:path";
import { deficitByBand } from "../../analyses/tables/deficit-by-band.ts";
import { weekdays } from "../../analyses/tables/weekdays.ts";
import { meanDeficits } from "../../dispatch/moves/mean-deficits.ts";
import { type BandPlan, type Plan, planVans } from "../../dispatch/moves/plan.ts";
import { loadTransport } from "../../dispatch/moves/transport.ts";
import { bandHours, DAY_TYPES } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { sum } from "../../domain/lists.ts";
import type { PlannedMove } from "../../domain/results.ts";
import { counted, grouped } from "../../domain/text.ts";
import { embeddedTotals } from "../../pipeline/embedded.ts";
import { type JobOptions, jobOf } from "../../pipeline/files.ts";
import { openFolder } from "../../pipeline/outputs.ts";
import { readInThread } from "../../pipeline/read-in-thread.ts";
import { lines } from "../../sinks/files/csv.ts";
import { FileSink } from "../../sinks/files/file-sink.ts";
import type { Session } from "../session.ts";
import { showSummary } from "../terminal/summary.ts";

interface Options extends JobOptions {
  readonly out: string;
  readonly maxKm?: number;
  readonly van: number;
}

const FILE = "plan.csv";

export async function plan(session: Session, options: Options, paths: readonly string[]): Promise<void> {
  const { out, maxKm, van } = options;
  const job = await jobOf(session, options, paths);
  if (!job.sources.some(({ holds }) => holds === "trips")) {
    throw new BicistreamError("INPUT_EMPTY", "plan needs trips, and these files hold only stock readings.");
  }
  const totals = await embeddedTotals(job, readInThread(paths, options.timeZone));
  // Snapshots and trip CSVs tell their stations' places themselves.
  if (!options.stations && ![...totals.stations.values()].some(({ place }) => place)) {
    throw new BicistreamError("USAGE", "plan needs --stations, to know where the stations are.");
  }

  const usual = meanDeficits(totals.table(deficitByBand), totals.table(weekdays));
  const planned = planVans(usual, totals.stations, await loadTransport(), { maxKm, vanBikes: van });
  const folder = await openFolder(session, out);
  await folder.write("plan", [{ name: FILE, content: () => planCsv(planned.moves) }]);
  await new FileSink(folder, session).writeAll(totals, planned.moves);

  showSummary(session, totals, out);
  console.log(describe(planned, van).join("\n"));
  session.log.info(`The plan is in ${join(out, FILE)}.`);
}

/** Ids in trip files are numbers, so no cell needs quoting. */
const planCsv = (moves: readonly PlannedMove[]): string =>
  lines(
    "day_type,band,origin,destination,bikes,km",
    moves.map((move) =>
      [move.dayType, move.band, move.origin, move.destination, move.bikes, move.km.toFixed(3)].join(),
    ),
  );

function describe({ bands, unplaced }: Plan, vanBikes: number): string[] {
  if (bands.length === 0) return ["Nothing to move: no station gains or loses a whole bike in a band of the mean day."];
  const heading = row("", ["bikes", "bike-km", "van loads", "if shared", "unmet", "left over"]);
  const days = DAY_TYPES.flatMap((dayType) => {
    const own = bands.filter((band) => band.dayType === dayType);
    const rows = own.map((band) => row(`${dayType} ${hoursOf(band.band)}`, figuresOf([band])));
    return own.length === 0 ? [] : [...rows, row(`${dayType} total`, figuresOf(own)), ""];
  });
  const legend = `Per mean day, with ${counted(vanBikes, "bike")} to a van: each move in its own vans, or all sharing full ones.`;
  const leftOut = `Left out for lack of a place: ${counted(unplaced.length, "station")} (${unplaced.join(", ")}).`;
  return ["", heading, ...days, legend, ...(unplaced.length > 0 ? [leftOut] : [])];
}

const row = (label: string, cells: readonly string[]): string =>
  label.padEnd(13) + cells.map((cell) => cell.padStart(11)).join("");

const hoursOf = (band: number): string =>
  bandHours(band)
    .map((hour) => String(hour).padStart(2, "0"))
    .join("-");

const figuresOf = (bands: readonly BandPlan[]): string[] =>
  (["bikes", "bikeKm", "vanLoads", "sharedLoads", "unmet", "leftOver"] as const).map((key) => {
    const total = sum(bands, (band) => band[key]);
    return key === "bikeKm" ? total.toFixed(1) : grouped(total);
  });
