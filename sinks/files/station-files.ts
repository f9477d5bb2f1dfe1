/** The tables that have one row for each station. Their ids and names are users' text. */

import { MINUTE_MS } from "../../domain/calendar.ts";
import { compareIds } from "../../domain/station.ts";
import { stationIdOf } from "../../domain/station-id.ts";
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
  const ridden = Array.from(totals.trips.deficits.keys(), (key) => String(stationIdOf(key)));
  const ids = new Set([...stations.keys(), ...ridden, ...totals.stock.stations.map(({ station }) => station)]);
  const rows = [...ids].sort(compareIds).map((id) => {
    const { name, number, place, district, capacity } = stations.get(id) ?? {};
    const cells = [id, name, number, place?.latitude, place?.longitude, district, capacity];
    return cells.map((cell) => (typeof cell === "string" ? csvCell(cell) : cell)).join();
  });
  return lines("station,name,number,latitude,longitude,district,capacity", rows);
}

function serviceCsv({ stock }: Totals): string {
  const rows = stock.service.map(({ station, observedMs, minutes, outages }) => {
    const { empty = 0, full = 0, closed = 0 } = minutes;
    const count = (outages.empty ?? 0) + (outages.full ?? 0);
    return [csvCell(station), Math.floor(observedMs / MINUTE_MS), empty, full, closed, count].join();
  });
  return lines("station,observed_minutes,empty_minutes,full_minutes,closed_minutes,outages", rows);
}
