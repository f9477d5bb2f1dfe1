/** The tables that have one row for each station. */

import { MINUTE_MS } from "../../domain/calendar.ts";
import { areaTest } from "../../domain/filters.ts";
import type { Column, Table } from "../../domain/results.ts";
import { compareIds } from "../../domain/station.ts";
import { asStationId } from "../../domain/station-id.ts";
import type { Totals } from "../../state/totals.ts";

export interface FileColumn extends Column {
  /** Its numbers have decimals, and are written with all of them. */
  readonly isCoordinate?: true;
}

export interface FileTable extends Table {
  readonly columns: readonly FileColumn[];
}

/** A table of `tables/`, which is worked out when its file is written. */
export interface NamedTable {
  readonly name: string;
  readonly table: () => FileTable;
}

export function stationTables(totals: Totals): NamedTable[] {
  const stations = { name: "stations", table: () => stationsTable(totals) };
  const service = { name: "service", table: () => serviceTable(totals) };
  return totals.stock.readingCount > 0 ? [stations, service] : [stations];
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
