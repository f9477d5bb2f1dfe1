import { isOutage } from "../../domain/alert.ts";
import { type Day, dateText } from "../../domain/calendar.ts";
import { ascending } from "../../domain/maps.ts";
import { deficitOf, type Flow } from "../../domain/pane.ts";
import { csvCell } from "../../domain/text.ts";
import type { DayTotals } from "../../state/day-totals.ts";
import { alertResult } from "../../state/results.ts";
import type { Totals } from "../../state/totals.ts";
import type { ResultFile } from "../folder/result-folder.ts";
import { CsvWriter, lines } from "./csv.ts";

const counts = (csv: CsvWriter, flow: Flow) =>
  csv.number(flow.station).number(flow.departures).number(flow.arrivals).number(deficitOf(flow));

function stationHours({ calendar }: Totals, { hours }: DayTotals): Buffer {
  const csv = new CsvWriter("hour,station,departures,arrivals,deficit");
  for (const [startMs, flows] of ascending(hours)) {
    const hour = calendar.minuteText(startMs);
    for (const flow of flows.values()) counts(csv.text(hour), flow).endRow();
  }
  return csv.bytes;
}

function stationDays(totals: Totals, { day, stations }: DayTotals): Buffer {
  const csv = new CsvWriter("date,station,departures,arrivals,deficit,unique_users");
  const date = dateText(day);
  for (const flow of stations.values())
    counts(csv.text(date), flow)
      .text(String(totals.uniqueUsers(day, flow) ?? ""))
      .endRow();
  return csv.bytes;
}

function alerts(totals: Totals): string {
  const rows = totals
    .daysSince(0)
    .flatMap(({ day }) => totals.alertsOn(day))
    .map((alert) => alertResult(alert, totals.calendar))
    .map(({ opened, station, kind, cleared, peak }) => `${opened},${station},${kind},${cleared ?? ""},${peak}`);
  return lines("opened,station,kind,cleared,peak", rows);
}

function stockHours({ calendar, stock }: Totals, day: Day): string {
  const rows = stock.hoursOn(day).map(({ startMs, station, bikes, freeDocks, state, runningDeficit }) => {
    return `${calendar.minuteText(startMs)},${csvCell(station)},${bikes},${freeDocks ?? ""},${state},${runningDeficit}`;
  });
  return lines("hour,station,bikes,free_docks,state,running_deficit", rows);
}

function outages({ calendar, stock }: Totals): string {
  const rows = stock.series
    .flatMap((series) => series.alerts.filter(isOutage))
    .map((outage) => alertResult(outage, calendar))
    .map(
      ({ station, opened, kind, cleared, minutes }) =>
        `${csvCell(station)},${opened},${kind},${cleared ?? ""},${minutes}`,
    );
  return lines("station,from,state,to,minutes", rows);
}

/** The files of hours, days, alerts and outages that have changed since this version of the totals. */
export function windowFiles(totals: Totals, since: number): ResultFile[] {
  const days = totals.daysSince(since);
  const stockDays = ascending(totals.stock.days).flatMap(([day, version]) => (version > since ? [day] : []));
  const files: ResultFile[] = [];
  for (const day of days) {
    const name = `${dateText(day.day)}.csv`;
    if (day.hours.size > 0) files.push({ name: `station-hours/${name}`, content: () => stationHours(totals, day) });
    if (day.stations.size > 0) files.push({ name: `station-days/${name}`, content: () => stationDays(totals, day) });
  }
  for (const day of stockDays)
    files.push({ name: `stock-hours/${dateText(day)}.csv`, content: () => stockHours(totals, day) });
  if (since === 0 || days.length > 0) files.push({ name: "alerts.csv", content: () => alerts(totals) });
  if (stockDays.length > 0) files.push({ name: "outages.csv", content: () => outages(totals) });
  return files;
}
