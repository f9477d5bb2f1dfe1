import { sum } from "../../common/lists.ts";
import { counted, grouped } from "../../common/safe-text.ts";
import { bandHours, DAY_TYPES } from "../../domain/calendar.ts";
import { type PlanOptions, runPlan } from "../../pipeline/commands/plan.ts";
import { failOnWarnings, type StrictOptions } from "../../pipeline/warnings.ts";
import type { BandPlan, Plan } from "../../vans/plan/plan.ts";
import type { Session } from "../session.ts";
import { describeRounds } from "../terminal/rounds.ts";
import { showSummary } from "../terminal/summary.ts";

export async function plan(
  session: Session,
  options: PlanOptions & StrictOptions,
  paths: readonly string[],
): Promise<void> {
  const { plan, rounds, file, outcome } = await runPlan(session, options, paths);
  showSummary(session, outcome, options.out);
  console.log(describe(plan, options.van).join("\n"));
  if (rounds) console.log(describeRounds(rounds).join("\n"));
  session.log.info(`The plan is in ${file}${rounds ? ", and the routes beside it in routes.csv and routes/" : ""}.`);
  failOnWarnings(options, outcome.warnings);
}

function describe({ bands, unplaced }: Plan, vanBikes: number): string[] {
  if (bands.length === 0) return ["Nothing to move: no station gains or loses a whole bike in a band of the mean day."];
  const heading = row("", ["bikes", "bike-km", "van loads", "if shared", "unmet", "left over"]);
  const days = DAY_TYPES.flatMap((dayType) => {
    const own = bands.filter((band) => band.dayType === dayType);
    const rows = own.map((band) => row(`${dayType} ${hoursOf(band.band)}`, figuresOf([band])));
    return own.length === 0 ? [] : [...rows, row(`${dayType} total`, figuresOf(own)), ""];
  });
  const legend = `Per mean day, with ${counted(vanBikes, "bike")} to a van: each move in its own vans, or all sharing full ones.`;
  const leftOut = `Left out because the catalogue gives no location: ${counted(unplaced.length, "station")} (${unplaced.join(", ")}).`;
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
