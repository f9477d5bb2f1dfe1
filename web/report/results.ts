import { BAND_START_HOURS } from "../../domain/calendar.ts";
import type { PlannedMove } from "../../domain/results.ts";
import type { Place } from "../../domain/station.ts";
import { stationNameIn } from "../../messages/data/index.ts";
import type { Payload } from "../../sinks/report/payload.ts";
import type { PackedRoutes } from "../../sinks/report/routes.ts";
import { type DayType, type ReportRows, rowsOf } from "../../sinks/report/rows.ts";
import { headed } from "../../sinks/report/wording.ts";
import { language } from "../language.ts";
import type { PageColumn } from "./tables/columns.ts";
import { t } from "./words.ts";

type Id = number | string;

/** The payload, with the look-ups that the sections need. */
export class Results {
  readonly days: Record<DayType, number>;
  readonly dayTotals: Payload["days"];
  /** Makes the heading of a deficit. */
  readonly headed: (heading: string) => string;
  readonly routes: PackedRoutes;
  readonly plan: readonly PlannedMove[] | null;
  readonly hasSheets: boolean;
  readonly contents: Payload["contents"];
  readonly outlines: Payload["outlines"];
  readonly flows: Payload["flows"];
  readonly service: Payload["service"];
  readonly timeZone: string;
  readonly userTypeName: (code: number) => string;
  readonly #tables: Payload["tables"];
  readonly #stations: Map<string, Payload["stations"][number]>;
  readonly #rows = new Map<keyof ReportRows, unknown>();

  constructor(payload: Payload) {
    const { tables, routes, stations, plan, hasSheets, contents, userTypes, outlines, flows } = payload;
    this.service = payload.service;
    this.timeZone = payload.timeZone;
    this.outlines = outlines;
    this.flows = flows;
    this.contents = contents;
    this.userTypeName = (code) => userTypes[code] ?? String(code);
    this.days = { weekday: payload.days.weekday.days, weekend: payload.days.weekend.days };
    this.dayTotals = payload.days;
    this.headed = (heading) => headed(heading, payload.among);
    this.routes = routes;
    this.plan = plan;
    this.hasSheets = hasSheets;
    this.#tables = tables;
    this.#stations = new Map(stations.map((station) => [station.id, station]));
  }

  rows<Name extends keyof ReportRows>(name: Name): readonly ReportRows[Name][] {
    if (!this.#rows.has(name)) this.#rows.set(name, rowsOf(this.#tables, name));
    return this.#rows.get(name) as ReportRows[Name][];
  }

  /** A result table with these columns, as `DataTable` takes it. */
  table<Name extends keyof ReportRows>(name: Name, columns: readonly PageColumn<ReportRows[Name]>[]) {
    return { csv: `tables/${name}.csv`, rows: this.rows(name), columns };
  }

  placeOf = (id: Id): Place | null => this.#stations.get(String(id))?.place ?? null;

  districtOf = (id: Id): string | null => this.#stations.get(String(id))?.district ?? null;

  nameOf = (id: Id): string => stationNameIn(language, String(id), this.#stations.get(String(id))?.name);

  /** The name with the id that the CSV files use. The id also distinguishes two stations with the same name. */
  fullNameOf = (id: Id): string => {
    const name = this.nameOf(id);
    return name === stationNameIn(language, String(id), null) ? name : t("stationWithId", { name, id: String(id) });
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
    if (day_type !== dayType) continue;
    const byBand = deficits.get(station) ?? BAND_START_HOURS.map(() => 0);
    byBand[band] = on_days;
    deficits.set(station, byBand);
  }
  return Array.from(deficits, ([station, byBand]) => ({
    station,
    byBand: byBand.map((deficit) => deficit / days),
    wholeDay: byBand.reduce((total, deficit) => total + deficit) / days,
  }));
}
