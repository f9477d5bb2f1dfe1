/** The rows of the day files, in one Parquet file for each local month and one row group for each day. */

import { entry } from "../../common/maps.ts";
import { type Day, dateText } from "../../domain/calendar.ts";
import { deficitOf, type Flow } from "../../domain/pane.ts";
import { asStationId, type StationKeys } from "../../domain/station-id.ts";
import type { Totals } from "../../state/totals.ts";
import type { VersionedFile } from "../files/written-files.ts";
import { type ParquetColumn, type ParquetRows, type ParquetType, parquetParts } from "./encode.ts";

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

export function monthFiles(totals: Totals, idType: ParquetType): VersionedFile[] {
  return DATASETS.flatMap((dataset) => {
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
