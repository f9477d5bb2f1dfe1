import { ON_DAYS, TABLES } from "../../analyses/list.ts";
import { ownTablesOf } from "../../analyses/own/compile.ts";
import { monthlyDeficit } from "../../analyses/tables/stations.ts";
import { flowsIn, strongestFlows } from "../../analyses/tables/strongest-flows.ts";
import { implausibleCount } from "../../analyses/uncorrected.ts";
import { entry } from "../../common/maps.ts";
import { csvCell } from "../../common/safe-text.ts";
import type { Language } from "../../domain/language.ts";
import type { Table } from "../../domain/results.ts";
import type { ServiceLevels } from "../../domain/service.ts";
import { type Settings, systemOf } from "../../domain/settings.ts";
import { isFeed } from "../../domain/system.ts";
import type { Totals } from "../../state/totals.ts";
import type { ResultFile } from "../folder/result-folder.ts";
import { reportDates } from "../input-dates.ts";
import type { ReportPlan } from "../report/input.ts";
import { renderReport } from "../report/report.ts";
import { pageWarnings } from "../warnings.ts";
import { tableCsv } from "./csv.ts";
import { type NamedTable, stationTables } from "./station-files.ts";

const builtInTablesOf = ({ analyses }: Settings) => TABLES.filter(({ name }) => analyses.includes(name));

/** Every table of the `tables/` folder. A feed has no table of trips, unless another producer adds trips to it. */
export function fileTables(totals: Totals): NamedTable[] {
  const { settings, ledger } = totals;
  const ofTrips =
    isFeed(systemOf(settings)) && ledger.read === 0 ? [] : [...builtInTablesOf(settings), ...ownTablesOf(settings)];
  return [...ofTrips.map((one) => ({ name: one.name, table: () => totals.table(one) })), ...stationTables(totals)];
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
