import { ascending, entry } from "../../common/maps.ts";
import { DAY_TYPES } from "../../domain/calendar.ts";
import type { Cell, PlannedMove, Table } from "../../domain/results.ts";

/** What stations lose in one band of a usual day. */
export interface BandDeficits extends Pick<PlannedMove, "dayType" | "band"> {
  /** Whole bikes by station id, negative for a gain, never zero. */
  readonly deficits: ReadonlyMap<string, number>;
}

/** `deficitByBand` must have the column `on_days`. Sorted by day type, then band. */
export function meanDeficits(deficitByBand: Table, daysByType: Record<PlannedMove["dayType"], number>): BandDeficits[] {
  const rows = records(deficitByBand);
  return DAY_TYPES.flatMap((dayType) => {
    const days = daysByType[dayType];
    if (days === 0) return [];
    const bands = new Map<number, Map<string, number>>();
    for (const row of rows.filter((row) => row.day_type === dayType)) {
      const bikes = whole(Number(row.on_days) / days);
      if (bikes !== 0) entry(bands, Number(row.band), () => new Map()).set(String(row.station), bikes);
    }
    return ascending(bands).map(([band, deficits]) => ({ dayType, band, deficits }));
  });
}

/** Rounds halves away from zero. `Math.round` would favour losses over gains of the same size. */
const whole = (bikes: number): number => Math.sign(bikes) * Math.round(Math.abs(bikes));

const records = ({ columns, rows }: Table): Record<string, Cell>[] =>
  rows.map((row) => Object.fromEntries(columns.map(({ name }, index) => [name, row[index] ?? null])));
