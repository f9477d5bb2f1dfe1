import { compareIds, type Station, type Stations } from "../../domain/station.ts";
import type { Totals } from "../../state/totals.ts";

const unknown = (id: string): Station => ({
  id,
  name: null,
  number: null,
  place: null,
  district: null,
  capacity: null,
});

/** Every station that a trip, a reading or the catalogue names. */
export class Roster {
  readonly #totals: Totals;
  readonly #ridden = new Set<number>();
  #version = 0;
  #stations: readonly Station[] = [];
  #madeFrom: { described: Stations; seen: number } | null = null;

  constructor(totals: Totals) {
    this.#totals = totals;
  }

  /** In order of id. The same array until there is something new to say. */
  get stations(): readonly Station[] {
    this.catchUp();
    const { stations: described, stock } = this.#totals;
    const seen = this.#ridden.size + stock.stations.size;
    if (this.#madeFrom?.described !== described || this.#madeFrom.seen !== seen) {
      const ids = new Set([...described.keys(), ...stock.stations.keys(), ...[...this.#ridden].map(String)]);
      this.#stations = [...ids].sort(compareIds).map((id) => described.get(id) ?? unknown(id));
      this.#madeFrom = { described, seen };
    }
    return this.#stations;
  }

  /** Whether any trip has begun or ended there. */
  isRidden(id: string): boolean {
    return this.#ridden.has(Number(id)) && String(Number(id)) === id;
  }

  catchUp(): void {
    if (this.#version === this.#totals.version) return;
    for (const day of this.#totals.days.values()) {
      if (day.version <= this.#version) continue;
      for (const flows of day.hours.values()) for (const { station } of flows.values()) this.#ridden.add(station);
    }
    this.#version = this.#totals.version;
  }
}
