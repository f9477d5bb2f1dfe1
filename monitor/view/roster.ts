import { areaTest } from "../../domain/filters.ts";
import { compareIds, type Station, type Stations } from "../../domain/station.ts";
import { stationIdOf } from "../../domain/station-id.ts";
import type { Totals } from "../../state/totals.ts";

const unknown = (id: string): Station => ({
  id,
  name: null,
  number: null,
  place: null,
  district: null,
  capacity: null,
});

/** Every station of the area that a trip, a reading or the catalogue names. */
export class Roster {
  readonly #totals: Totals;
  #stations: readonly Station[] = [];
  #madeFrom: { described: Stations; seen: number } | null = null;

  constructor(totals: Totals) {
    this.#totals = totals;
  }

  /** In order of id. Returns the same array until a station is added or the catalogue changes. */
  get stations(): readonly Station[] {
    const { stations: described, stock, trips, settings } = this.#totals;
    const stocked = stock.stations;
    const seen = trips.deficits.size + stocked.length;
    if (this.#madeFrom?.described !== described || this.#madeFrom.seen !== seen) {
      const ridden = Array.from(trips.deficits.keys(), (key) => String(stationIdOf(key)));
      const ids = new Set([...described.keys(), ...stocked.map(({ station }) => station), ...ridden]);
      this.#stations = [...ids]
        .filter(areaTest(settings.filters))
        .sort(compareIds)
        .map((id) => described.get(id) ?? unknown(id));
      this.#madeFrom = { described, seen };
    }
    return this.#stations;
  }
}
