import type { Highs, Model } from "highs";
import { greatCircleKm, type Place } from "../../domain/station.ts";
import type { Move } from "./van.ts";

/** A station that has bikes to give, or that needs bikes. */
export interface StationBikes {
  readonly station: string;
  readonly place: Place;
  /** Whole and positive. */
  readonly bikes: number;
}

export type MoveSolver = (gaining: readonly StationBikes[], losing: readonly StationBikes[], maxKm: number) => Move[];

/** `from` and `to` are rows of the linear program: the gaining stations, then the losing. */
interface Arc {
  readonly from: number;
  readonly to: number;
  readonly km: number;
}

/** HiGHS's own tolerance for a reduced cost: a tenth of a millimetre. */
const TOLERANCE_KM = 1e-7;
/** New columns leave the last solution feasible, so primal simplex goes on from it. Presolve would discard it. */
const OPTIONS = { output_flag: false, solver: "simplex", simplex_strategy: 4, presolve: "off" };

/**
 * Loads the solver. It moves as many bikes as possible, and among such plans picks the one with the fewest
 * bike-kilometres. Moves come in the order of the sites.
 */
export async function loadTransport(): Promise<MoveSolver> {
  // The package's types describe its CommonJS build, in which the loader lies one level deeper.
  const { default: loadHighs } = (await import("highs")) as unknown as { default: () => Promise<Highs> };
  const highs = await loadHighs();
  return (gaining, losing, maxKm) => transport(highs, gaining, losing, maxKm);
}

/**
 * Solves the transportation problem as a linear program, whose vertices are whole numbers. Few of the possible routes
 * are ever used, so a route is added only when the dual prices show that it would lower the cost (column generation).
 * When no route would, the solution is optimal among all routes.
 */
function transport(
  highs: Highs,
  gaining: readonly StationBikes[],
  losing: readonly StationBikes[],
  maxKm: number,
): Move[] {
  const sites = [...gaining, ...losing];
  const routes = routesWithin(gaining, losing, maxKm);
  // Moving one more bike adds at most one route per gaining or losing station, so this reward always outweighs it.
  const longestKm = routes.reduce((most, route) => Math.max(most, route.km), 0);
  const rewardKm = longestKm * Math.min(gaining.length, losing.length) + 1;

  return highs.withModel((model) => {
    model.options.set(OPTIONS);
    for (const { bikes } of sites) model.addRow(0, bikes, { indices: [], values: [] });
    const columns = new Set<Arc>();
    let solution: Solution = { rowDual: new Float64Array(sites.length), colValue: new Float64Array() };
    for (;;) {
      const joining = mostPromising(routes, columns, solution.rowDual, rewardKm);
      if (joining.size === 0) break;
      for (const route of joining) {
        columns.add(route);
        model.addCol(route.km - rewardKm, 0, highs.infinity, { indices: [route.from, route.to], values: [1, 1] });
      }
      solution = solve(highs, model);
    }
    return [...columns]
      .map((route, column) => ({ ...route, bikes: Math.round(solution.colValue[column]!) }))
      .filter(({ bikes }) => bikes > 0)
      .sort((a, b) => a.from - b.from || a.to - b.to)
      .map(({ from, to, bikes, km }) => ({ origin: sites[from]!.station, destination: sites[to]!.station, bikes, km }));
  });
}

function routesWithin(gaining: readonly StationBikes[], losing: readonly StationBikes[], maxKm: number): Arc[] {
  const routes: Arc[] = [];
  for (const [from, origin] of gaining.entries()) {
    for (const [index, destination] of losing.entries()) {
      const km = greatCircleKm(origin.place, destination.place);
      if (km <= maxKm) routes.push({ from, to: gaining.length + index, km });
    }
  }
  return routes;
}

/** For each station, the route not yet in the program that would save most at these prices. */
function mostPromising(routes: readonly Arc[], columns: Set<Arc>, prices: Float64Array, rewardKm: number) {
  const best = new Map<number, Arc>();
  const savings = new Float64Array(prices.length).fill(TOLERANCE_KM);
  const offer = (row: number, route: Arc, saving: number) => {
    if (saving <= savings[row]! || columns.has(route)) return;
    savings[row] = saving;
    best.set(row, route);
  };
  for (const route of routes) {
    const saving = rewardKm - route.km + prices[route.from]! + prices[route.to]!;
    offer(route.from, route, saving);
    offer(route.to, route, saving);
  }
  return new Set(best.values());
}

type Solution = Pick<ReturnType<Model["getSolution"]>, "rowDual" | "colValue">;

function solve(highs: Highs, model: Model): Solution {
  model.run();
  const status = model.getModelStatus();
  // Moving nothing is feasible and every row is bounded, so there is always an optimum.
  if (status !== highs.constants.modelStatus.optimal) throw new Error(`HiGHS ended with status ${status}.`);
  return model.getSolution();
}
