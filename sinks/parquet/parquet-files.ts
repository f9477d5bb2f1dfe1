/** The files of `--parquet`. This module, and the library with it, is loaded only when they are asked for. */

import { entry, slices } from "../../common/collections.ts";
import { type Day, dateText, parseDate } from "../../domain/calendar.ts";
import { deficitOf, type Flow } from "../../domain/pane.ts";
import type { Cell } from "../../domain/results.ts";
import { asStationId, type StationKeys } from "../../domain/station.ts";
import type { ChosenWindow } from "../../domain/window.ts";
import type { Totals } from "../../state/totals.ts";
import { type FileColumn, type FileTable, fileTables, knownStationIds } from "../files/table-files.ts";
import type { VersionedFile } from "../files/written-files.ts";
import { type ParquetColumn, type ParquetRows, type ParquetType, parquetParts } from "./encode.ts";

const ROWS_IN_GROUP = 20_000;

export function parquetFiles(totals: Totals) {
  // Readers take a folder's types from its first file. So if one id is text, the ids in all files must be text.
  const idType = knownStationIds(totals).every((id) => typeof asStationId(id) === "number") ? "int" : "text";
  const tables = fileTables(totals).map(({ name, table }) => ({
    name: `parquet/tables/${name}.parquet`,
    content: () => tableParts(table(), idType, totals.calendar.timeZone),
  }));
  return { months: monthFiles(totals, idType), tables };
}

/** A user's own table may hold cells that do not fit the declared type. Such a column is stored as text. */
function typeOf(
  { type, fractional, isCoordinate }: FileColumn,
  cells: readonly Cell[],
  idType: ParquetType,
): ParquetType {
  const are = (test: (cell: Cell) => boolean) => cells.every((cell) => cell === null || test(cell));
  if (type === "station") return are((cell) => cell === (Number(cell) | 0)) ? idType : "text";
  if (type === "date") return are((cell) => parseDate(String(cell)) !== null) ? "date" : "text";
  if (type === "text" || !are((cell) => typeof cell === "number")) return "text";
  return fractional || isCoordinate || !are(Number.isSafeInteger) ? "double" : "long";
}

/** Means are rounded as in the CSV file, so that the two agree. */
function stored(cell: Cell, { fractional }: FileColumn, type: ParquetType | undefined): Cell {
  if (fractional && typeof cell === "number") return type === "text" ? cell.toFixed(2) : Number(cell.toFixed(2));
  return type === "date" && cell !== null ? parseDate(String(cell)) : cell;
}

function tableParts({ columns, rows }: FileTable, idType: ParquetType, timeZone: string): Generator<Uint8Array> {
  const cellsOf = (i: number) => rows.map((row) => row[i] ?? null);
  const typed = columns.map((column, i): ParquetColumn => [column.name, typeOf(column, cellsOf(i), idType)]);
  function* groups(): Generator<ParquetRows> {
    for (const some of slices(rows, ROWS_IN_GROUP))
      yield some.map((row) => columns.map((column, i) => stored(row[i] ?? null, column, typed[i]?.[1])));
  }
  return parquetParts(typed, groups(), timeZone);
}

/** The rows of the day files, in one Parquet file for each local month and one row group for each day. */
interface Dataset {
  readonly folder: string;
  /** The station must be the second column. */
  columns(station: ParquetColumn): ParquetColumn[];
  days(totals: Totals): readonly { readonly day: Day; readonly version: number }[];
  rows(totals: Totals, day: Day): ParquetRows;
}

const ints = (...names: string[]) => names.map((name): ParquetColumn => [name, "int"]);
const counts = (flow: Flow, keys: StationKeys) => [
  keys.idOf(flow.station),
  flow.departures,
  flow.arrivals,
  deficitOf(flow),
];

const DATASETS: readonly Dataset[] = [
  {
    folder: "station-hours",
    columns: (station) => [["hour", "timestamp"], station, ...ints("departures", "arrivals", "deficit")],
    days: ({ trips }) => trips.days.filter(({ departures }) => departures.length > 0),
    rows: ({ trips, stationKeys }, day) =>
      trips.hoursOn(day).flatMap(([hour, flows]) => flows.map((flow) => [hour, ...counts(flow, stationKeys)])),
  },
  {
    folder: "station-days",
    columns: (station) => [["date", "date"], station, ...ints("departures", "arrivals", "deficit", "unique_users")],
    days: ({ trips }) => trips.days.filter(({ hasStationDays }) => hasStationDays),
    rows: ({ trips, stationKeys }, day) =>
      trips.stationDays(day).map((flow) => [day, ...counts(flow, stationKeys), flow.uniqueUsers]),
  },
  {
    folder: "stock-hours",
    columns: (station) => [
      ["hour", "timestamp"],
      station,
      ...ints("bikes", "free_docks"),
      ["state", "text"],
      ...ints("running_deficit"),
    ],
    days: ({ stock }) => stock.days,
    rows: ({ stock }, day) =>
      stock
        .hoursOn(day)
        .map((hour) => [
          hour.startMs,
          asStationId(hour.station),
          hour.bikes,
          hour.freeDocks,
          hour.state,
          hour.runningDeficit,
        ]),
  },
];

const datasetOf = (window: ChosenWindow): Dataset => ({
  folder: `windows/${window.name}`,
  columns: (station) => [["start", "timestamp"], station, ...ints("departures", "arrivals", "deficit", "unique_users")],
  days: ({ windows }) => windows.daysOf(window),
  rows: ({ windows, stationKeys }, day) =>
    [...windows.on(window, day)].flatMap(([start, rows]) =>
      rows.map((row) => [start, ...counts(row, stationKeys), row.uniqueUsers]),
    ),
});

function monthFiles(totals: Totals, idType: ParquetType): VersionedFile[] {
  return [...DATASETS, ...totals.windows.chosen.map(datasetOf)].flatMap((dataset) => {
    const months = new Map<string, { day: Day; version: number }[]>();
    for (const one of dataset.days(totals)) entry(months, dateText(one.day).slice(0, 7), () => []).push(one);

    function* groups(days: readonly Day[]): Generator<ParquetRows> {
      for (const day of days) {
        const rows = dataset.rows(totals, day);
        // The first text id may arrive while a file with numeric ids is being written. Its rows are left out here, and
        // the next write includes them, with all ids as text.
        yield idType === "text" ? rows : rows.filter(([, station]) => typeof station === "number");
      }
    }
    return [...months].map(([month, summaries]) => {
      const days = summaries.map(({ day }) => day);
      return {
        name: `parquet/${dataset.folder}/${month}.parquet`,
        version: Math.max(...summaries.map(({ version }) => version)),
        // The version does not change when a month's first days are forgotten, or when another month gets a text id.
        shape: `${days.length} days, ${idType} ids`,
        content: () => parquetParts(dataset.columns(["station", idType]), groups(days), totals.calendar.timeZone),
      };
    });
  });
}
