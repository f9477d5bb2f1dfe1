import { join } from "node:path";
import { backtest as forecastAndScore, type MadeForecast } from "../../dispatch/forecast/backtest.ts";
import { METHODS, type Score } from "../../dispatch/forecast/score.ts";
import { Calendar, type Day, dateText } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import type { Rejection } from "../../domain/row.ts";
import type { Reading } from "../../domain/stock.ts";
import { counted, csvCell } from "../../domain/text.ts";
import { openSources } from "../../pipeline/files.ts";
import { openFolder } from "../../pipeline/outputs.ts";
import type { Source } from "../../producers/input/input.ts";
import { lines } from "../../sinks/files/csv.ts";
import type { Session } from "../session.ts";

interface Options {
  readonly split: Day;
  readonly out: string;
  readonly timeZone: string;
}

const FILE = "forecasts.csv";

export async function backtest(session: Session, options: Options, paths: readonly string[]): Promise<void> {
  const { split, out } = options;
  const calendar = new Calendar(options.timeZone);
  const readings = await readingsIn(session, await openSources(session, paths, calendar));
  if (readings.length === 0) {
    throw new BicistreamError("INPUT_EMPTY", "backtest needs station snapshots, and these files hold only trips.");
  }
  const { forecasts, scores } = forecastAndScore(readings, calendar.startOf(split), calendar);
  if (forecasts.length === 0) {
    const last = calendar.minuteText(readings.reduce((latestMs, { timeMs }) => Math.max(latestMs, timeMs), 0));
    const message = `No open station has a reading from ${dateText(split)} on. The last reading is of ${last}.`;
    throw new BicistreamError("INPUT_EMPTY", message);
  }

  const folder = await openFolder(session, out);
  if (folder.holds("forecasts")) session.log.info(`Replacing the earlier forecasts in ${out}.`);
  await folder.write("forecasts", [{ name: FILE, content: () => forecastsCsv(forecasts, calendar) }]);
  console.log(scores.flatMap(describe).join("\n"));
  session.log.info(`Wrote ${counted(forecasts.length, "forecast")} to ${join(out, FILE)}.`);
}

async function readingsIn({ log, signal }: Session, sources: readonly Source[]): Promise<Reading[]> {
  const readings: Reading[] = [];
  let firstRejection: Rejection | undefined;
  let rejections = 0;
  for (const source of sources.filter(({ holds }) => holds === "stock")) {
    for await (const { rows } of source.rows()) {
      signal.throwIfAborted();
      for (const row of rows) {
        if (row.kind === "reading") readings.push(row);
        if (row.kind === "rejection" && rejections++ === 0) firstRejection = row;
      }
    }
  }
  if (firstRejection) {
    const { file, line, reason } = firstRejection;
    log.warn(`Rejected ${counted(rejections, "row")}. The first is ${file}, line ${line}: ${reason}.`);
  }
  return readings;
}

const forecastsCsv = (forecasts: readonly MadeForecast[], calendar: Calendar): string =>
  lines(
    "station,made_at,hours,bikes,p_empty,p_full",
    forecasts.map(({ station, madeAtMs, hours, bikes, pEmpty, pFull }) =>
      [csvCell(station), calendar.secondText(madeAtMs), hours, bikes, pEmpty.toFixed(4), pFull.toFixed(4)].join(),
    ),
  );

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
