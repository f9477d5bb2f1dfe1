import { join } from "node:path";
import { sum } from "../../common/collections.ts";
import { counted, grouped, printable } from "../../common/safe-text.ts";
import { bandHours, DAY_TYPES } from "../../domain/calendar.ts";
import { METHODS, type Score } from "../../forecast/backtest.ts";
import { type BacktestOptions, runBacktest } from "../../pipeline/commands/backtest.ts";
import { type PlanOptions, runPlan } from "../../pipeline/commands/plan.ts";
import { runTrial, type TrialOptions } from "../../pipeline/commands/trial.ts";
import { originRefusal } from "../../pipeline/options/counting.ts";
import type { FilterOptions } from "../../pipeline/options/shared.ts";
import { failOnWarnings, type StrictOptions } from "../../pipeline/outputs/outcome.ts";
import type { BandPlan, Plan } from "../../vans/plan/plan.ts";
import { type BandRounds, bandName, type FleetRounds, figuresOf } from "../../vans/plan/routes/rounds.ts";
import { type Entry, POLICY_NAMES, savedByLastVan } from "../../vans/trial/compare.ts";
import { failed } from "../../vans/trial/rules.ts";
import type { Session } from "../session.ts";
import { showSummary } from "../terminal/summary.ts";
import { tableRow } from "../terminal/terminal.ts";

export async function plan(
  session: Session,
  options: PlanOptions & StrictOptions,
  paths: readonly string[],
): Promise<void> {
  const { plan, rounds, file, outcome } = await runPlan(session, options, paths);
  showSummary(session, outcome, options.out);
  console.log(describePlan(plan, options.van).join("\n"));
  if (rounds) console.log(describeRounds(rounds).join("\n"));
  session.log.info(`The plan is in ${file}${rounds ? ", and the routes beside it in routes.csv and routes/" : ""}.`);
  failOnWarnings(options, outcome.warnings);
}

function describePlan({ bands, unplaced }: Plan, vanBikes: number): string[] {
  if (bands.length === 0) return ["Nothing to move: no station gains or loses a whole bike in a band of the mean day."];
  const row = tableRow(13, 11);
  const heading = row("", ["bikes", "bike-km", "van loads", "if shared", "unmet", "left over"]);
  const days = DAY_TYPES.flatMap((dayType) => {
    const own = bands.filter((band) => band.dayType === dayType);
    const rows = own.map((band) => row(`${dayType} ${hoursOf(band.band)}`, totalsOf([band])));
    return own.length === 0 ? [] : [...rows, row(`${dayType} total`, totalsOf(own)), ""];
  });
  const legend = `Per mean day, with ${counted(vanBikes, "bike")} to a van: each move in its own vans, or all sharing full ones.`;
  const leftOut = `Left out because the catalogue gives no location: ${counted(unplaced.length, "station")} (${unplaced.join(", ")}).`;
  return ["", heading, ...days, legend, ...(unplaced.length > 0 ? [leftOut] : [])];
}

const hoursOf = (band: number): string =>
  bandHours(band)
    .map((hour) => String(hour).padStart(2, "0"))
    .join("-");

const totalsOf = (bands: readonly BandPlan[]): string[] =>
  (["bikes", "bikeKm", "vanLoads", "sharedLoads", "unmet", "leftOver"] as const).map((key) => {
    const total = sum(bands, (band) => band[key]);
    return key === "bikeKm" ? total.toFixed(1) : grouped(total);
  });

/** What the vans get done in each band, and what stays unserved. */
function describeRounds({ bands, fleet }: FleetRounds): string[] {
  if (bands.length === 0) return [];
  const row = tableRow(19, 10);
  const figures = (band: BandRounds) => {
    const { stops, km, served, unserved } = figuresOf(band);
    return [grouped(band.rounds.length), grouped(stops), km.toFixed(1), grouped(served), grouped(unserved)];
  };
  return [
    "",
    row("", ["vans", "stops", "km", "served", "unserved"]),
    ...bands.map((band) => row(bandName(band), figures(band))),
    "",
    `Routes for up to ${counted(fleet.vans, "van")}, from and to station ${printable(fleet.depot)} within each band.`,
    "Served and unserved count bikes to pick up and bikes to leave. unserved.csv lists their stations.",
  ];
}

const LONGEST_BAR = 20;

export async function trial(
  session: Session,
  options: TrialOptions & StrictOptions & Pick<FilterOptions, "origin">,
  paths: readonly string[],
): Promise<void> {
  if (options.origin) throw originRefusal("trial");
  const { entries, notes, warnings } = await runTrial(session, options, paths);
  console.log(["", ...describeTrial(entries), "", ...notes].join("\n"));
  session.log.info(`The scores are in ${join(options.out, "trial.csv")}, and their chart in trial.html.`);
  failOnWarnings(options, warnings);
}

function describeTrial(entries: readonly Entry[]): string[] {
  const row = tableRow(14, 9);
  const most = Math.max(1, ...entries.map((entry) => savedByLastVan(entries, entry) ?? 0));
  const rows = entries.map((entry) => {
    const saved = savedByLastVan(entries, entry);
    const figures = [entry.vans, failed(entry), entry.noBike, entry.noDock, ...(saved === null ? [] : [saved])];
    const bar = "█".repeat(Math.round((LONGEST_BAR * Math.max(0, saved ?? 0)) / most));
    return `${row(POLICY_NAMES[entry.policy], figures.map(grouped))} ${bar}`.trimEnd();
  });
  return [`${row("", ["vans", "failed", "no bike", "no dock", "avoided"])} by the last van`, ...rows];
}

export async function backtest(
  session: Session,
  options: BacktestOptions & StrictOptions,
  paths: readonly string[],
): Promise<void> {
  const { scores, warnings } = await runBacktest(session, options, paths);
  console.log(scores.flatMap(describeScore).join("\n"));
  failOnWarnings(options, warnings);
}

function describeScore(score: Score): string[] {
  const title = `${counted(score.hours, "hour")} ahead`;
  if (score.outcomes === 0) return [`${title}: no forecast has an outcome to be scored against.`, ""];
  const row = tableRow(21, 11, 14, 22);
  const errors = METHODS.map((method) => score.meanAbsoluteError(method).toFixed(2));
  const briers = METHODS.map((method) => score.brier(method).toFixed(4));
  return [
    `${title}, ${counted(score.outcomes, "outcome")}${gainOf(score)}`,
    row("", ["forecast", "same as now", "usual for this hour"]),
    row("  mean absolute error", errors),
    row("  Brier score, empty", briers),
    "",
  ];
}

function gainOf(score: Score): string {
  const percent = 100 * (1 - score.meanAbsoluteError("forecast") / score.meanAbsoluteError("sameAsNow"));
  if (!Number.isFinite(percent)) return "";
  return `: the error is ${Math.abs(percent).toFixed(1)}% ${percent < 0 ? "above" : "below"} 'same as now'`;
}
