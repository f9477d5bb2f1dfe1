import { ON_DAYS, TABLES } from "../../analyses/list.ts";
import { ownTablesOf } from "../../analyses/own/compile.ts";
import { monthlyDeficit } from "../../analyses/tables/stations.ts";
import { flowsIn, strongestFlows } from "../../analyses/tables/strongest-flows.ts";
import { implausibleCount } from "../../analyses/uncorrected.ts";
import { entry, slices } from "../../common/collections.ts";
import { csvCell, jsonLine } from "../../common/safe-text.ts";
import { MINUTE_MS } from "../../domain/calendar.ts";
import { areaTest, describeFilters, stockFilters } from "../../domain/filters.ts";
import type { Language } from "../../domain/language.ts";
import type { Column, Table } from "../../domain/results.ts";
import type { Rejection } from "../../domain/row.ts";
import type { ServiceLevels } from "../../domain/service.ts";
import { type Settings, systemOf } from "../../domain/settings.ts";
import { asStationId, compareIds } from "../../domain/station.ts";
import { creditOf, isFeed } from "../../domain/system.ts";
import { lackInput, type Warning } from "../../domain/warning.ts";
import { zoneRulesVersion } from "../../domain/zone-rules.ts";
import type { Totals } from "../../state/totals.ts";
import { FOLDER_FORMAT } from "../folder/manifest.ts";
import type { ResultFile } from "../folder/result-folder.ts";
import type { ReportPlan } from "../report/input.ts";
import { renderReport } from "../report/report.ts";
import { pageWarnings, reportDates, warningsOf } from "../warnings.ts";
import { tableCsv } from "./csv.ts";

const builtInTablesOf = ({ analyses }: Settings) => TABLES.filter(({ name }) => analyses.includes(name));

/**
 * Every table of the `tables/` folder. Each is worked out when its file is written. A feed has no table of trips, unless
 * another producer adds trips to it.
 */
export function fileTables(totals: Totals): { name: string; table: () => FileTable }[] {
  const { settings, ledger } = totals;
  const ofTrips =
    isFeed(systemOf(settings)) && ledger.read === 0 ? [] : [...builtInTablesOf(settings), ...ownTablesOf(settings)];
  return [
    ...ofTrips.map((analysis) => ({ name: analysis.name, table: () => totals.table(analysis) })),
    { name: "stations", table: () => stationsTable(totals) },
    ...(totals.stock.readingCount > 0 ? [{ name: "service", table: () => serviceTable(totals) }] : []),
  ];
}

export const reportTables = (totals: Totals): Record<string, Table> =>
  Object.fromEntries(
    [...builtInTablesOf(totals.settings), ...ON_DAYS].map((analysis) => [analysis.name, totals.table(analysis)]),
  );

/** The tables, the monthly deficits and the report. */
export function tableFiles(totals: Totals, plan: ReportPlan | null, language: Language): ResultFile[] {
  const own = ownTablesOf(totals.settings);
  const report = (service?: ServiceLevels) =>
    renderReport({
      language,
      tables: reportTables(totals),
      ownTables: Object.fromEntries(own.map((analysis) => [analysis.name, totals.table(analysis)])),
      ledger: totals.ledger,
      implausibleDurations: implausibleCount(totals),
      warnings: pageWarnings(totals, language),
      dates: reportDates(totals),
      filters: totals.settings.filters,
      stations: totals.stations,
      outlines: totals.outlines,
      flows: flowsIn(totals.table(strongestFlows)),
      system: systemOf(totals.settings),
      complete: totals.clock.complete,
      live: totals.clock.live,
      simulated: totals.simulated,
      stockReadings: totals.stock.readingCount,
      service,
      plan: null,
      ...plan,
    });
  return [
    ...fileTables(totals).map(({ name, table }) => ({ name: `tables/${name}.csv`, content: () => tableCsv(table()) })),
    ...deficitFiles(totals),
    { name: "report.html", content: () => (totals.stock.readingCount > 0 ? withService(totals, report) : report()) },
  ];
}

/** Adding up the service figures of a long history takes time. Each empty part lets other tasks run meanwhile. */
function* withService(totals: Totals, report: (service: ServiceLevels) => string): Generator<string> {
  const work = totals.serviceLevels();
  let step = work.next();
  for (; !step.done; step = work.next()) yield "";
  yield report(step.value);
}

function deficitFiles(totals: Totals): ResultFile[] {
  const months = new Map<string, string[]>();
  for (const [month, band, station, deficit] of totals.table(monthlyDeficit).rows) {
    entry(months, String(month), () => []).push(`${csvCell(String(station))}\t${band}\t${deficit}\n`);
  }
  return [...months].map(([month, rows]) => ({
    name: `deficit/${month.replace("-", "/")}_deficit.txt`,
    content: () => rows.join(""),
  }));
}

export interface FileColumn extends Column {
  /** Its numbers have decimals, and are written with all of them. */
  readonly isCoordinate?: true;
}

export interface FileTable extends Table {
  readonly columns: readonly FileColumn[];
}

/** The ids of all stations that appear in a catalogue, a trip or a reading, in no particular order. */
export function knownStationIds({ stations, trips, stock, stationKeys }: Totals): string[] {
  const ridden = Array.from(trips.deficits.keys(), (key) => String(stationKeys.idOf(key)));
  return [...new Set([...stations.keys(), ...ridden, ...stock.stations.map(({ station }) => station)])];
}

const STATION: Column = { name: "station", type: "station" };

/** A station of which only the id is known has a row too, so that a join with another table loses nothing. */
function stationsTable(totals: Totals): FileTable {
  const rows = knownStationIds(totals)
    .filter(areaTest(totals.settings.filters))
    .sort(compareIds)
    .map((id) => {
      const { name, number, place, district, capacity } = totals.stations.get(id) ?? {};
      return [asStationId(id), name, number, place?.latitude, place?.longitude, district, capacity].map(
        (cell) => cell ?? null,
      );
    });
  const columns: FileColumn[] = [
    STATION,
    { name: "name", type: "text" },
    { name: "number", type: "text" },
    { name: "latitude", isCoordinate: true },
    { name: "longitude", isCoordinate: true },
    { name: "district", type: "text" },
    { name: "capacity" },
  ];
  return { columns, rows };
}

function serviceTable({ stock }: Totals): FileTable {
  const rows = stock.service.map(({ station, observedMs, outageMs, outages }) => {
    const { empty = 0, full = 0, closed = 0 } = outageMs;
    const minutes = [observedMs, empty, full, closed].map((ms) => Math.floor(ms / MINUTE_MS));
    const count = (outages.empty ?? 0) + (outages.full ?? 0);
    return [asStationId(station), ...minutes, count];
  });
  const counts = ["observed_minutes", "empty_minutes", "full_minutes", "closed_minutes", "outages"];
  return { columns: [STATION, ...counts.map((name) => ({ name }))], rows };
}

/** `complete` promises that every other file is final. Only the caller knows that. */
export function summaryFile(totals: Totals, complete: () => boolean): ResultFile {
  const system = totals.simulated ? null : systemOf(totals.settings);
  const summary = (warnings: readonly Warning[]) => ({
    format: FOLDER_FORMAT,
    complete: complete() && !lackInput(warnings),
    ...totals.ledger,
    open: totals.ledger.open ?? 0,
    implausible_durations: implausibleCount(totals),
    warnings,
    stock_readings: totals.stock.readingCount,
    rejected_readings: totals.rejections.byKind.reading,
    rejected_records: totals.rejections.byKind.record,
    commonest_reasons: totals.rejections.commonestReasons,
    time_zone: totals.calendar.timeZone,
    time_zone_rules: zoneRulesVersion(),
    filters: describeFilters(totals.settings.filters, totals.settings.system),
    stock_filters: describeFilters(stockFilters(totals.settings.filters)),
    simulated: totals.simulated,
    system: system?.name ?? null,
    credit: system && creditOf(system),
    licence: system?.licence ?? null,
  });
  return { name: "summary.json", content: () => `${JSON.stringify(summary(warningsOf(totals)), null, 2)}\n` };
}

/** Sorts the rejections by file and line, because those from different partitions arrive in any order. */
export const rejectedFile = (totals: Totals): ResultFile => ({
  name: "rejected.jsonl",
  *content() {
    const rejections: Rejection[] = [];
    for (const some of totals.rejectionsSince(0)) {
      rejections.push(...some);
      yield "";
    }
    rejections.sort((a, b) => (a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1));
    for (const some of slices(rejections, 1000)) yield some.map(lineOf).join("");
  },
});

const lineOf = ({ file, line, reason, text, what }: Rejection) => `${jsonLine({ file, line, reason, text, what })}\n`;
