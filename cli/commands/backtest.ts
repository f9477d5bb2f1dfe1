import { counted } from "../../common/safe-text.ts";
import { METHODS, type Score } from "../../forecast/score.ts";
import { type BacktestOptions, runBacktest } from "../../pipeline/commands/backtest.ts";
import { failOnWarnings, type StrictOptions } from "../../pipeline/warnings.ts";
import type { Session } from "../session.ts";

export async function backtest(
  session: Session,
  options: BacktestOptions & StrictOptions,
  paths: readonly string[],
): Promise<void> {
  const { scores, warnings } = await runBacktest(session, options, paths);
  console.log(scores.flatMap(describe).join("\n"));
  failOnWarnings(options, warnings);
}

function describe(score: Score): string[] {
  const title = `${counted(score.hours, "hour")} ahead`;
  if (score.outcomes === 0) return [`${title}: no forecast has an outcome to be scored against.`, ""];
  const errors = METHODS.map((method) => score.meanAbsoluteError(method).toFixed(2));
  const briers = METHODS.map((method) => score.brier(method).toFixed(4));
  return [
    `${title}, ${counted(score.outcomes, "outcome")}${gainOf(score)}`,
    row("", ["forecast", "same as now", "usual for this hour"]),
    row("mean absolute error", errors),
    row("Brier score, empty", briers),
    "",
  ];
}

function gainOf(score: Score): string {
  const percent = 100 * (1 - score.meanAbsoluteError("forecast") / score.meanAbsoluteError("sameAsNow"));
  if (!Number.isFinite(percent)) return "";
  return `: the error is ${Math.abs(percent).toFixed(1)}% ${percent < 0 ? "above" : "below"} 'same as now'`;
}

const COLUMN_WIDTHS = [11, 14, 22];
const row = (label: string, cells: readonly string[]): string =>
  `  ${label.padEnd(19)}${cells.map((cell, column) => cell.padStart(COLUMN_WIDTHS[column]!)).join("")}`;
