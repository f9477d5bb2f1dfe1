import { DAY_TYPES, WEEKDAYS } from "../../domain/calendar.ts";
import { ascending, entry } from "../../domain/maps.ts";
import type { Cell, PlannedMove, Table } from "../../domain/results.ts";

/** What stations lose in one band of a usual day. */
export interface BandDeficits extends Pick<PlannedMove, "dayType" | "band"> {
  /** Whole bikes by station id, negative for a gain, never zero. */
  readonly deficits: ReadonlyMap<string, number>;
}

const WEEKEND: readonly Cell[] = WEEKDAYS.slice(5);

/** Computed from the tables `deficit-by-band` and `weekdays`. Sorted by day type, then band. */
export function meanDeficits(deficitByBand: Table, weekdays: Table): BandDeficits[] {
  const rows = records(deficitByBand);
  return DAY_TYPES.flatMap((dayType) => {
    const days = records(weekdays)
      .filter((row) => WEEKEND.includes(row.weekday!) === (dayType === "weekend"))
      .reduce((sum, row) => sum + Number(row.days), 0);
    if (days === 0) return [];
    const bands = new Map<number, Map<string, number>>();
    for (const row of rows.filter((row) => row.day_type === dayType)) {
      const bikes = whole(Number(row.deficit) / days);
      if (bikes !== 0) entry(bands, Number(row.band), () => new Map()).set(String(row.station), bikes);
    }
    return ascending(bands).map(([band, deficits]) => ({ dayType, band, deficits }));
  });
}

/** Rounds halves away from zero. `Math.round` would favour losses over gains of the same size. */
const whole = (bikes: number): number => Math.sign(bikes) * Math.round(Math.abs(bikes));

const records = ({ columns, rows }: Table): Record<string, Cell>[] =>
  rows.map((row) => Object.fromEntries(columns.map(({ name }, index) => [name, row[index] ?? null])));
