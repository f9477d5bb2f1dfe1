import { ascending, entry, sum } from "../../common/collections.ts";
import { DAY_TYPES } from "../../domain/calendar.ts";
import type { Cell, PlannedMove, Table } from "../../domain/results.ts";
import { compareIds, type Stations } from "../../domain/station.ts";
import type { MoveSolver, StationBikes } from "./transport.ts";
import { DEFAULT_VAN_BIKES } from "./van.ts";

export interface MoveLimits {
  readonly maxKm?: number | undefined;
  readonly vanBikes?: number | undefined;
  /** The whole city is planned, but only the moves from or to these stations are kept, and only their needs count. */
  readonly isInArea?: (station: string) => boolean;
}

export interface BandPlan extends Pick<PlannedMove, "dayType" | "band"> {
  readonly moves: readonly PlannedMove[];
  readonly bikes: number;
  readonly bikeKm: number;
  /** Van loads if each move has its own vans, and if moves share full vans. A real round needs something between. */
  readonly vanLoads: number;
  readonly sharedLoads: number;
  /** Bikes that losing stations still lack, and extra bikes that gaining stations still have. */
  readonly unmet: number;
  readonly leftOver: number;
}

export interface Plan {
  readonly bands: readonly BandPlan[];
  /** The rows of `plan.csv`. */
  readonly moves: readonly PlannedMove[];
  /** Stations that gain or lose bikes but have no coordinates. They are left out of all figures. */
  readonly unplaced: readonly string[];
}

/** Plans each band of each day type on its own. */
export function planVans(
  usual: readonly BandDeficits[],
  stations: Stations,
  transport: MoveSolver,
  { maxKm = Number.POSITIVE_INFINITY, vanBikes = DEFAULT_VAN_BIKES, isInArea = () => true }: MoveLimits = {},
): Plan {
  const unplaced = new Set<string>();
  const bands = usual.map(({ dayType, band, deficits }): BandPlan => {
    const gaining: StationBikes[] = [];
    const losing: StationBikes[] = [];
    for (const [station, deficit] of [...deficits].sort(([a], [b]) => compareIds(a, b))) {
      const place = stations.get(station)?.place;
      if (place) (deficit > 0 ? losing : gaining).push({ station, place, bikes: Math.abs(deficit) });
      else if (isInArea(station)) unplaced.add(station);
    }
    const moves = transport(gaining, losing, maxKm)
      .filter(({ origin, destination }) => isInArea(origin) || isInArea(destination))
      .map((move) => ({ dayType, band, ...move }));
    const bikes = sum(moves, (move) => move.bikes);
    const rest = (sites: readonly StationBikes[], end: "origin" | "destination") =>
      sum(sites, (site) => (isInArea(site.station) ? site.bikes : 0)) -
      sum(moves, (move) => (isInArea(move[end]) ? move.bikes : 0));
    return {
      dayType,
      band,
      moves,
      bikes,
      bikeKm: sum(moves, (move) => move.bikes * move.km),
      vanLoads: sum(moves, (move) => Math.ceil(move.bikes / vanBikes)),
      sharedLoads: Math.ceil(bikes / vanBikes),
      unmet: rest(losing, "destination"),
      leftOver: rest(gaining, "origin"),
    };
  });
  return { bands, moves: bands.flatMap((band) => band.moves), unplaced: [...unplaced].sort(compareIds) };
}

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
