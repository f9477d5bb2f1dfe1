import { join } from "node:path";
import { counted } from "../../common/safe-text.ts";
import { Calendar, type Day, dateText } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { firstRejected, type Rejection } from "../../domain/row.ts";
import type { Reading } from "../../domain/stock.ts";
import type { Warning } from "../../domain/warning.ts";
import { backtest as forecastAndScore, type MadeForecast, type Score } from "../../forecast/backtest.ts";
import { rejectedRows } from "../../messages/warnings/index.ts";
import type { FileOptions, InputFile } from "../../producers/input/input.ts";
import { csvOf } from "../../sinks/files/csv.ts";
import type { Context } from "../context.ts";
import { openFolder } from "../outputs/outputs.ts";
import { openFiles } from "../sources/files.ts";

export interface BacktestOptions extends FileOptions {
  readonly split: Day;
  readonly out: string;
}

const FILE = "forecasts.csv";

/** Scores the stock forecast from a date on, and writes every forecast that it made. */
export async function runBacktest(
  context: Context,
  options: BacktestOptions,
  paths: readonly string[],
): Promise<{ scores: readonly Score[]; warnings: readonly Warning[] }> {
  const { split, out } = options;
  const { sources, warnings, system } = await openFiles(context, paths, new Calendar(options.timeZone), options);
  const calendar = new Calendar(system?.timeZone ?? options.timeZone);
  const { readings, rejections, cuts } = await readingsIn(context, sources);
  if (readings.length === 0) {
    throw new BicistreamError("INPUT_EMPTY", "backtest needs station snapshots, and these files hold only trips.");
  }
  const { forecasts, scores } = forecastAndScore(readings, calendar.startOf(split), calendar);
  if (forecasts.length === 0) {
    const last = calendar.minuteText(readings.reduce((latestMs, { timeMs }) => Math.max(latestMs, timeMs), 0));
    const message = `No open station has a reading from ${dateText(split)} on. The last reading is of ${last}.`;
    throw new BicistreamError("INPUT_EMPTY", message);
  }

  const folder = await openFolder(context, out);
  if (folder.holds("forecasts")) context.log.info(`Replacing the earlier forecasts in ${out}.`);
  await folder.write("forecasts", [{ name: FILE, content: () => forecastsCsv(forecasts, calendar) }]);
  context.log.info(`Wrote ${counted(forecasts.length, "forecast")} to ${join(out, FILE)}.`);
  return { scores, warnings: [...warnings, ...cuts, ...rejectedRows(rejections)] };
}

async function readingsIn({ log, signal }: Context, sources: readonly InputFile[]) {
  const readings: Reading[] = [];
  let firstRejection: Rejection | undefined;
  let rejections = 0;
  const cuts: Warning[] = [];
  for (const source of sources.filter(({ holds }) => holds === "stock")) {
    for await (const { rows, warning } of source.rows()) {
      signal.throwIfAborted();
      if (warning) cuts.push(warning);
      for (const row of rows) {
        if (row.kind === "reading") readings.push(row);
        if (row.kind === "rejection" && rejections++ === 0) firstRejection = row;
      }
    }
  }
  if (firstRejection) log.warn(`Rejected ${counted(rejections, "row")}. ${firstRejected(firstRejection)}`);
  return { readings, rejections, cuts };
}

const forecastsCsv = (forecasts: readonly MadeForecast[], calendar: Calendar): Buffer =>
  csvOf(
    "station,made_at,hours,bikes,p_empty,p_full",
    forecasts.map(({ station, madeAtMs, hours, bikes, pEmpty, pFull }) => [
      station,
      calendar.secondText(madeAtMs),
      hours,
      bikes,
      pEmpty.toFixed(4),
      pFull.toFixed(4),
    ]),
  );
