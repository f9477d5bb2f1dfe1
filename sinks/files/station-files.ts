/** The tables that have one row for each station. Their ids and names are users' text. */
import { stationsByWeekday } from "../../analyses/tables/stations-by-weekday.ts";
import type { AlertKind } from "../../domain/alert.ts";
import { MINUTE_MS } from "../../domain/calendar.ts";
import { sum } from "../../domain/lists.ts";
import { compareIds } from "../../domain/station.ts";
import { csvCell } from "../../domain/text.ts";
import type { Totals } from "../../state/totals.ts";
import type { ResultFile } from "../folder/result-folder.ts";
import { lines } from "./csv.ts";

export function stationFiles(totals: Totals): ResultFile[] {
  const stations = { name: "tables/stations.csv", content: () => stationsCsv(totals) };
  const service = { name: "tables/service.csv", content: () => serviceCsv(totals) };
  return totals.stock.readingCount > 0 ? [stations, service] : [stations];
}

/** A station of which only the id is known has a row too, so that a join with another table loses nothing. */
function stationsCsv(totals: Totals): string {
  const { stations } = totals;
  const ridden = totals.table(stationsByWeekday).rows.map(([station]) => String(station));
  const ids = new Set([...stations.keys(), ...ridden, ...totals.stock.stations.keys()]);
  const rows = [...ids].sort(compareIds).map((id) => {
    const { name, number, place, district, capacity } = stations.get(id) ?? {};
    const cells = [id, name, number, place?.latitude, place?.longitude, district, capacity];
    return cells.map((cell) => (typeof cell === "string" ? csvCell(cell) : cell)).join();
  });
  return lines("station,name,number,latitude,longitude,district,capacity", rows);
}

function serviceCsv({ stock }: Totals): string {
  const rows = stock.series.map(({ station, alerts, observedMs }) => {
    const outages = (kind: AlertKind) => alerts.filter((outage) => outage.kind === kind);
    const [empty, full, closed] = [outages("empty"), outages("full"), outages("closed")];
    const minutes = [empty, full, closed].map((own) => sum(own, (outage) => outage.minutes ?? 0));
    return [csvCell(station), Math.floor(observedMs / MINUTE_MS), ...minutes, empty.length + full.length].join();
  });
  return lines("station,observed_minutes,empty_minutes,full_minutes,closed_minutes,outages", rows);
}
