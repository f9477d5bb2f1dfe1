import { sum } from "../../common/lists.ts";
import type { PlannedMove } from "../../domain/results.ts";
import { compareIds, type Stations } from "../../domain/station.ts";
import type { BandDeficits } from "./mean-deficits.ts";
import { DEFAULT_VAN_BIKES } from "./move.ts";
import type { MoveSolver, StationBikes } from "./transport.ts";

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
