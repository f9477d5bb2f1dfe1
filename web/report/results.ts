import { entry } from "../../common/collections.ts";
import { BAND_START_HOURS } from "../../domain/calendar.ts";
import { stationNameIn } from "../../messages/data/index.ts";
import type { Payload } from "../../sinks/report/payload.ts";
import { type DayType, type ReportRows, rowsOf } from "../../sinks/report/rows.ts";
import { headed } from "../../sinks/report/wording.ts";
import { language } from "../language.ts";
import type { PageColumn } from "./tables/columns.ts";
import { t } from "./words.ts";

type Id = number | string;

export type Results = ReturnType<typeof resultsOf>;

/** The payload, with the look-ups that the sections need. */
export function resultsOf({ tables, stations, days, among, userTypes, ...plain }: Payload) {
  const byId = new Map(stations.map((station) => [station.id, station]));
  const read = new Map<keyof ReportRows, unknown>();
  const rows = <Name extends keyof ReportRows>(name: Name) =>
    entry(read, name, () => rowsOf(tables, name)) as readonly ReportRows[Name][];
  const nameOf = (id: Id) => stationNameIn(language, String(id), byId.get(String(id))?.name);
  return {
    ...plain,
    rows,
    nameOf,
    days: { weekday: days.weekday.days, weekend: days.weekend.days },
    dayTotals: days,
    /** Makes the heading of a deficit. */
    headed: (heading: string) => headed(heading, among),
    userTypeName: (code: number) => userTypes[code] ?? String(code),
    placeOf: (id: Id) => byId.get(String(id))?.place ?? null,
    districtOf: (id: Id) => byId.get(String(id))?.district ?? null,
    /** The name with the id that the CSV files use. The id also distinguishes two stations with the same name. */
    fullNameOf(id: Id): string {
      const name = nameOf(id);
      return name === stationNameIn(language, String(id), null) ? name : t("stationWithId", { name, id: String(id) });
    },
    /** A result table with these columns, as `DataTable` takes it. */
    table<Name extends keyof ReportRows>(name: Name, columns: readonly PageColumn<ReportRows[Name]>[]) {
      return { csv: `tables/${name}.csv`, rows: rows(name), columns };
    },
  };
}

export interface SectionProps {
  readonly results: Results;
}

/** A station's mean deficit on one type of day, in bikes. */
export interface Balance {
  readonly station: number | string;
  readonly byBand: readonly number[];
  readonly wholeDay: number;
}

export function balancesOn(results: Results, dayType: DayType): Balance[] {
  const days = results.days[dayType];
  if (days === 0) return [];
  const deficits = new Map<number | string, number[]>();
  for (const { day_type, station, band, on_days } of results.rows("deficit-by-band")) {
    if (day_type === dayType) entry(deficits, station, () => BAND_START_HOURS.map(() => 0))[band] = on_days;
  }
  return Array.from(deficits, ([station, byBand]) => ({
    station,
    byBand: byBand.map((deficit) => deficit / days),
    wholeDay: byBand.reduce((total, deficit) => total + deficit) / days,
  }));
}
