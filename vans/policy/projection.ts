import type { Roads } from "../plan/roads.ts";
import { type FailureForecast, STEP_MS, type StationFailures } from "./failures.ts";

const STEP_S = STEP_MS / 1000;

/** A stop within a search. `station` is an index, and times are whole seconds since the forecast's start. */
export interface Visit {
  readonly station: number;
  readonly timeS: number;
  /** The bikes that the van expects to find, and those that it picks up. */
  readonly found: number;
  readonly taken: number;
}

/** The stock that each station is expected to have, given the visits that are planned so far. */
export class Projection {
  /** Undefined for a station that no van may serve. */
  readonly tables: readonly (StationFailures | undefined)[];
  /** Each station's last known or planned stock, and its step. */
  readonly #bikes: Int32Array;
  readonly #steps: Int32Array;
  readonly #lastStep: number;
  readonly #replaced: [station: number, step: number, bikes: number][] = [];

  constructor(forecast: FailureForecast, roads: Roads, stock: ReadonlyMap<string, number>, nowS: number) {
    this.#lastStep = forecast.steps - 1;
    this.tables = roads.ids.map((id) => (stock.has(id) ? forecast.stations.get(id) : undefined));
    this.#bikes = Int32Array.from(roads.ids, (id) => stock.get(id) ?? 0);
    this.#steps = new Int32Array(roads.ids.length).fill(this.stepAt(nowS));
  }

  stepAt(timeS: number): number {
    return Math.min(this.#lastStep, ((timeS + STEP_S / 2) / STEP_S) | 0);
  }

  /** Whether a planned visit comes after this step. An earlier visit would change the stock that its van expects. */
  isAwaitingVan(station: number, step: number): boolean {
    return step < this.#steps[station]!;
  }

  bikesAt(station: number, step: number): number {
    const table = this.tables[station];
    if (!table) return 0;
    const since = this.#steps[station]!;
    const bikes = this.#bikes[station]! + (step > since ? table.gained[step]! - table.gained[since]! : 0);
    return bikes <= 0 ? 0 : Math.min(table.docks, (bikes + 0.5) | 0);
  }

  /** The weighted failures that a visit avoids. */
  avoidedBy({ station, timeS, found, taken }: Visit): number {
    const table = this.tables[station];
    if (!table) return 0;
    const first = this.stepAt(timeS) * (table.docks + 1);
    return table.failures[first + found]! - table.failures[first + Math.max(0, Math.min(table.docks, found - taken))]!;
  }

  /** The most failures that one van could avoid at a station, with the best possible load. */
  mostAvoidable(station: number, step: number, capacity: number): number {
    const table = this.tables[station];
    if (!table) return 0;
    const bikes = this.bikesAt(station, step);
    const first = step * (table.docks + 1);
    let least = Infinity;
    for (let left = Math.max(0, bikes - capacity); left <= Math.min(table.docks, bikes + capacity); left++) {
      least = Math.min(least, table.failures[first + left]!);
    }
    return table.failures[first + bikes]! - least;
  }

  add({ station, timeS, found, taken }: Visit): void {
    this.#replaced.push([station, this.#steps[station]!, this.#bikes[station]!]);
    this.#steps[station] = this.stepAt(timeS);
    this.#bikes[station] = found - taken;
  }

  /** Undoes this many of the most recently added visits. */
  takeBack(visits: number): void {
    for (const [station, step, bikes] of this.#replaced.splice(this.#replaced.length - visits).reverse()) {
      this.#steps[station] = step;
      this.#bikes[station] = bikes;
    }
  }
}
