import assert from "node:assert";
import { sum } from "../../../common/collections.ts";
import { counted } from "../../../common/safe-text.ts";
import { bandHours, clockText } from "../../../domain/calendar.ts";
import { compareIds } from "../../../domain/station.ts";
import type { BandPlan } from "../plan.ts";
import type { Roads } from "../roads.ts";
import { type Fleet, PARKING_S, PER_BIKE_S } from "../van.ts";
import { routeVans } from "./route-vans.ts";

/** The search is limited by steps and not by time, so that the same files always give the same routes. */
const STEPS = { perTask: 150, least: 2000, most: 20_000 };

/** Bikes to pick up at a station, or to leave there when negative. */
export interface Task {
  readonly station: string;
  readonly bikes: number;
}

export interface RoundStop extends Task {
  /** After the stop. */
  readonly load: number;
  /** `seconds` and `km` count from when the van left the depot. */
  readonly seconds: number;
  readonly km: number;
}

export interface BandRounds extends Pick<BandPlan, "dayType" | "band"> {
  /** One for each van that has work. Its first and last stops are at the depot, where it loads and unloads. */
  readonly rounds: readonly (readonly RoundStop[])[];
  /** The tasks that the fleet has no time for, in order of station id. */
  readonly unserved: readonly Task[];
}

export interface FleetRounds {
  readonly fleet: Fleet;
  readonly bands: readonly BandRounds[];
}

/** Turns each band's moves into a round for each van, which starts and ends at the depot within the band. */
export async function planRounds(plans: readonly BandPlan[], fleet: Fleet, signal?: AbortSignal): Promise<FleetRounds> {
  const bands: BandRounds[] = [];
  for (const plan of plans) if (plan.moves.length > 0) bands.push(await planBand(plan, fleet, signal));
  return { fleet, bands };
}

async function planBand(plan: BandPlan, fleet: Fleet, signal?: AbortSignal): Promise<BandRounds> {
  const { dayType, band, moves } = plan;
  const { roads, capacity, vans } = fleet;
  const depot = { station: fleet.depot, bikes: 0 };
  const ends = moves.flatMap(({ origin, destination, bikes }) => [
    { station: origin, bikes },
    { station: destination, bikes: -bikes },
  ]);
  const tasks = [depot, ...byStation(ends).flatMap((task) => vanLoads(task, capacity))];
  const places = tasks.map(({ station }) => roads.indexOf(station));
  const [opens, closes] = bandHours(band);
  const { routes, unserved } = await routeVans({
    distance: places.map((from) => places.map((to) => roads.seconds(from, to))),
    demand: tasks.map(({ bikes }) => bikes),
    capacity,
    vans,
    shift: (closes - opens) * 3600,
    perStop: PARKING_S,
    perBike: PER_BIKE_S,
    iterations: Math.max(STEPS.least, Math.min(STEPS.most, STEPS.perTask * tasks.length)),
    signal,
  });
  const tasksAt = (indexes: readonly number[]) => indexes.flatMap((index) => tasks[index] ?? []);
  const rounds = routes.map((route) => roundOf(tasksAt(route), fleet.depot, roads));
  assert(rounds.flat().every(({ load }) => load >= 0 && load <= capacity));
  return { dayType, band, rounds, unserved: byStation(tasksAt(unserved)) };
}

/** `served` and `unserved` count both the bikes to pick up and the bikes to leave. Stops at the depot do not count. */
export function figuresOf({ rounds, unserved }: BandRounds) {
  const bikesOf = (tasks: readonly Task[]) => sum(tasks, ({ bikes }) => Math.abs(bikes));
  const stops = rounds.flatMap((round) => round.slice(1, -1));
  const km = sum(rounds, (round) => round.at(-1)?.km ?? 0);
  return { stops: stops.length, km, served: bikesOf(stops), unserved: bikesOf(unserved) };
}

function byStation(tasks: readonly Task[]): Task[] {
  const totals = new Map<string, number>();
  for (const { station, bikes } of tasks) totals.set(station, (totals.get(station) ?? 0) + bikes);
  return Array.from(totals, ([station, bikes]) => ({ station, bikes })).sort((a, b) =>
    compareIds(a.station, b.station),
  );
}

/** A task with more bikes than a van holds becomes several visits of about equal size. */
function vanLoads({ station, bikes }: Task, capacity: number): Task[] {
  const visits = Math.ceil(Math.abs(bikes) / capacity);
  return Array.from({ length: visits }, (_, visit) => ({
    station,
    bikes: Math.sign(bikes) * Math.floor((Math.abs(bikes) + visit) / visits),
  }));
}

/** The van leaves the depot with the fewest bikes that it needs to complete the round. */
function roundOf(tasks: readonly Task[], depot: string, roads: Roads): RoundStop[] {
  let gained = 0;
  let load = 0;
  for (const { bikes } of tasks) {
    gained += bikes;
    load = Math.max(load, -gained);
  }
  let last: RoundStop = { station: depot, bikes: load, load, seconds: 0, km: 0 };
  const stops = [last];
  for (const [index, { station, bikes }] of [...tasks, { station: depot, bikes: 0 - (load + gained) }].entries()) {
    const [from, to] = [roads.indexOf(last.station), roads.indexOf(station)];
    const handlingS = index === 0 ? 0 : PER_BIKE_S * Math.abs(last.bikes);
    const seconds = last.seconds + handlingS + roads.seconds(from, to) + (index < tasks.length ? PARKING_S : 0);
    last = { station, bikes, load: last.load + bikes, seconds, km: last.km + roads.km(from, to) };
    stops.push(last);
  }
  return stops;
}

/** `weekday 06:00–09:00` */
export const bandName = ({ dayType, band }: Pick<BandRounds, "dayType" | "band">): string =>
  `${dayType} ${bandHours(band)
    .map((hour) => clockText(60 * hour))
    .join("–")}`;

export const whatToDo = (bikes: number): string =>
  bikes === 0 ? "No bikes to move" : `${bikes > 0 ? "Pick up" : "Leave"} ${counted(Math.abs(bikes), "bike")}`;
