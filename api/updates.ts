/** Builds the observables and promises that both `replay` and `watch` return. */
import { Subject } from "rxjs";
import { TABLES } from "../analyses/list.ts";
import { ownTablesOf } from "../analyses/own/compile.ts";
import { implausibleCount } from "../analyses/uncorrected.ts";
import type { Cell, Ledger, Preview } from "../domain/results.ts";
import type { Warning } from "../domain/warning.ts";
import { failOnWarnings, type StrictOptions } from "../pipeline/outputs/outcome.ts";
import type { Result, Watermark, WindowResult } from "../schemas/outputs.ts";
import { alertRecords, resultsSince, windowDaysSince, windowsOn } from "../sinks/results.ts";
import { warningsOf } from "../sinks/warnings.ts";
import type { Totals } from "../state/totals.ts";
import type { AlertUpdate, Replay, Tables } from "./types.ts";

/** The final results. They must be read from the totals before the store closes. */
export interface Ending {
  readonly ledger: Ledger;
  readonly warnings: readonly Warning[];
  readonly tables: Tables;
  readonly implausibleDurations: number;
  readonly preview?: Preview;
}

export const endingOf = (totals: Totals): Ending => ({
  ledger: totals.ledger,
  warnings: warningsOf(totals),
  tables: tablesOf(totals),
  implausibleDurations: implausibleCount(totals),
});

/** Turns each change of the totals into records. None are made for a subject that has no subscriber. */
export class Updates {
  readonly results = new Subject<Result>();
  readonly windows = new Subject<WindowResult>();
  readonly watermarks = new Subject<Watermark>();
  readonly alerts = new Subject<AlertUpdate>();
  #seen: { readonly totals: Totals; readonly version: number } | undefined;

  readonly emit = (totals: Totals): void => {
    const { results, windows, watermarks, alerts } = this;
    // A fold that has started over has new totals, whose versions begin again. All of them are then news.
    const version = this.#seen?.totals === totals ? this.#seen.version : 0;
    if (results.observed)
      for (const day of resultsSince(totals, version)) for (const result of day) results.next(result);
    for (const { alert, withdrawn, isNew } of alerts.observed ? [...totals.alertChangesSince(version)].flat() : []) {
      if (withdrawn && isNew) continue;
      for (const record of alertRecords(alert, isNew, totals.calendar))
        alerts.next(withdrawn ? { ...record, state: "withdrawn" } : record);
    }
    for (const day of windows.observed ? windowDaysSince(totals, version) : [])
      for (const result of windowsOn(totals, day, version)) windows.next(result);
    const watermarkMs = watermarks.observed && totals.version > version ? totals.clock.watermarkMs : null;
    if (watermarkMs !== null) watermarks.next({ stream_ms: watermarkMs });
    this.#seen = { totals, version: totals.version };
  };
}

/** Starts the work, which calls `emit` with the totals after each change. */
export function withUpdates(options: StrictOptions, work: (emit: (totals: Totals) => void) => Promise<Ending>): Replay {
  const { results, windows, watermarks, alerts, emit } = new Updates();
  const ended = work(emit);
  const done = ended.then((ending) => {
    failOnWarnings(options, ending.warnings);
    return ending.ledger;
  });
  const warnings = ended.then((ending) => ending.warnings);
  const tables = ended.then((ending) => ending.tables);
  const implausibleDurations = ended.then((ending) => ending.implausibleDurations);
  const preview = ended.then((ending) => ending.preview ?? null);
  // A caller who awaits only `done` must not be left with an unhandled rejection.
  for (const other of [warnings, tables, implausibleDurations, preview]) other.catch(() => {});
  for (const subject of [results, windows, watermarks, alerts]) {
    done.then(
      () => subject.complete(),
      (error: unknown) => subject.error(error),
    );
  }
  return {
    results: results.asObservable(),
    windows: windows.asObservable(),
    watermarks: watermarks.asObservable(),
    alerts: alerts.asObservable(),
    warnings,
    tables,
    implausibleDurations,
    preview,
    done,
  };
}

export function tablesOf(totals: Totals): Tables {
  const { settings } = totals;
  const analyses = [...TABLES.filter(({ name }) => settings.analyses.includes(name)), ...ownTablesOf(settings)];
  return Object.fromEntries(
    analyses.map((analysis) => {
      const { columns, rows } = totals.table(analysis);
      const named = (row: readonly Cell[]) => Object.fromEntries(columns.map(({ name }, i) => [name, row[i] ?? null]));
      return [analysis.name, rows.map(named)];
    }),
  );
}
