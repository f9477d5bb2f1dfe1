import { BAND_START_HOURS } from "../../domain/calendar.ts";
import type { DayType } from "../../sinks/report/rows.ts";
import type { Results } from "./results.ts";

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
