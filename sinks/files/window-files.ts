import { csvCell } from "../../common/safe-text.ts";
import { type Alert, isOutage } from "../../domain/alert.ts";
import { type Calendar, type Day, dateText } from "../../domain/calendar.ts";
import { deficitOf, type Flow } from "../../domain/pane.ts";
import { compareIds, type StationKeys } from "../../domain/station.ts";
import type { ChosenWindow } from "../../domain/window.ts";
import type { Totals } from "../../state/totals.ts";
import type { ResultFile } from "../folder/result-folder.ts";
import { alertResult } from "../results.ts";
import { CsvWriter } from "./csv.ts";
import type { VersionedFile } from "./written-files.ts";

const counts = (csv: CsvWriter, flow: Flow, stationKeys: StationKeys) =>
  csv.cell(stationKeys.idOf(flow.station)).number(flow.departures).number(flow.arrivals).number(deficitOf(flow));

function stationHours({ calendar, trips, stationKeys }: Totals, day: Day): Buffer {
  const csv = new CsvWriter("hour,station,departures,arrivals,deficit");
  for (const [startMs, flows] of trips.hoursOn(day)) {
    const hour = calendar.minuteText(startMs);
    for (const flow of flows) counts(csv.text(hour), flow, stationKeys).endRow();
  }
  return csv.bytes;
}

function stationDays({ trips, stationKeys }: Totals, day: Day): Buffer {
  const csv = new CsvWriter("date,station,departures,arrivals,deficit,unique_users");
  const date = dateText(day);
  for (const flow of trips.stationDays(day)) counts(csv.text(date), flow, stationKeys).cell(flow.uniqueUsers).endRow();
  return csv.bytes;
}

function chosenWindow({ calendar, windows, stationKeys }: Totals, window: ChosenWindow, day: Day): Buffer {
  const csv = new CsvWriter("start,station,departures,arrivals,deficit,unique_users");
  for (const [startMs, rows] of windows.on(window, day)) {
    const start = calendar.minuteText(startMs);
    for (const row of rows) counts(csv.text(start), row, stationKeys).cell(row.uniqueUsers).endRow();
  }
  return csv.bytes;
}

function stockHours({ calendar, stock }: Totals, day: Day): Buffer {
  const csv = new CsvWriter("hour,station,bikes,free_docks,state,running_deficit");
  let hour = { startMs: Number.NaN, text: "" };
  for (const { startMs, station, bikes, freeDocks, state, runningDeficit } of stock.hoursOn(day)) {
    if (startMs !== hour.startMs) hour = { startMs, text: calendar.minuteText(startMs) };
    csv.text(hour.text).cell(station).number(bikes).cell(freeDocks).text(state).number(runningDeficit);
    csv.endRow();
  }
  return csv.bytes;
}

const ALERTS_HEADER = "opened,station,kind,cleared,peak\n";

const alertLines = (alerts: readonly Alert[], calendar: Calendar): string =>
  alerts
    .map((alert) => alertResult(alert, calendar))
    .map(({ opened, station, kind, cleared, peak }) => `${[opened, csvCell(station), kind, cleared, peak]}\n`)
    .join("");

function stockAlerts({ calendar, stock }: Totals, day: Day): string {
  const shortages = stock.alertsOn(day).filter((alert) => !isOutage(alert));
  shortages.sort((a, b) => a.startMs - b.startMs || compareIds(a.station, b.station) || compareIds(a.kind, b.kind));
  return ALERTS_HEADER + alertLines(shortages, calendar);
}

/** The files of the days that have changed since this version of the totals. */
export function dayFiles(totals: Totals, since: number): VersionedFile[] {
  const files: VersionedFile[] = [];
  const add = (folder: string, day: Day, version: number, content: (totals: Totals, day: Day) => Buffer | string) =>
    version > since &&
    files.push({ name: `${folder}/${dateText(day)}.csv`, version, content: () => content(totals, day) });
  for (const { day, version, departures, hasStationDays } of totals.trips.days) {
    if (departures.length > 0) add("station-hours", day, version, stationHours);
    if (hasStationDays) add("station-days", day, version, stationDays);
  }
  // A day's steps are sorted once for all its windows, if those come one after another.
  const { windows } = totals;
  const windowDays = windows.chosen.flatMap((window) => windows.daysOf(window).map((day) => ({ ...day, window })));
  for (const { window, day, version } of windowDays.sort((a, b) => a.day - b.day))
    add(`windows/${window.name}`, day, version, () => chosenWindow(totals, window, day));
  for (const { day, version } of totals.stock.days) add("stock-hours", day, version, stockHours);
  for (const { day, version } of totals.stock.alertDays) add("stock-alerts", day, version, stockAlerts);
  return files;
}

/** This file and the next list the alerts of all days. They grow without end, so they are written in parts. */
function* alerts({ trips, calendar }: Totals): Generator<string> {
  yield ALERTS_HEADER;
  for (const { day } of trips.days)
    yield alertLines(
      trips.alertsOn(day).filter(({ isEarly }) => !isEarly),
      calendar,
    );
}

function* outages({ stock, calendar }: Totals): Generator<string> {
  yield "station,from,state,to,minutes\n";
  for (const some of stock.outages()) {
    const station = csvCell(some[0]?.station ?? "");
    yield some
      .map((outage) => alertResult(outage, calendar))
      .map(({ opened, kind, cleared, minutes }) => `${station},${opened},${kind},${cleared ?? ""},${minutes}\n`)
      .join("");
  }
}

/** The alert files that have changed since this version of the totals. */
export function alertFiles(totals: Totals, since: number): ResultFile[] {
  const { trips, stock } = totals;
  const tripsChanged = since === 0 || trips.days.some(({ version }) => version > since);
  return [
    ...(tripsChanged ? [{ name: "alerts.csv", content: () => alerts(totals) }] : []),
    ...(stock.readingCount > 0 && stock.version > since
      ? [{ name: "outages.csv", content: () => outages(totals) }]
      : []),
  ];
}
