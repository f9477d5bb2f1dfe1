import type { Log } from "../../common/log.ts";
import { BicistreamError } from "../../domain/errors.ts";
import type { Station } from "../../domain/station.ts";
import type { Totals } from "../../state/totals.ts";
import type { Fleet } from "../plan/van.ts";

/** Makes the fleet, with roads between the stations that have coordinates. */
export type MakeFleet = (stations: readonly Station[]) => Promise<Fleet>;

/** The roads and the depot. They are made again when a station is added, moved or retired. */
export class Network {
  /** The last fleet that could be made. One new station that is missing from a road table must not stop all vans. */
  fleet: Fleet | null = null;
  trouble: string | null = null;
  #madeFrom = "";

  constructor(
    private readonly make: MakeFleet,
    private readonly log: Log,
  ) {}

  async follow({ stations, stock }: Totals): Promise<void> {
    const retired = new Set(stock.stations.flatMap(({ station, absent }) => (absent === "retired" ? [station] : [])));
    const listed = [...stations.values()].filter(({ id }) => !retired.has(id));
    const basis = JSON.stringify(listed.map(({ id, place }) => [id, place]));
    if (basis === this.#madeFrom) return;
    try {
      this.fleet = await this.make(listed);
      this.trouble = null;
    } catch (error) {
      if (!(error instanceof BicistreamError)) throw error;
      const trouble = this.fleet ? `${error.message} The vans keep to the stations that they knew.` : error.message;
      if (trouble !== this.trouble) this.log.warn(trouble);
      this.trouble = trouble;
    }
    this.#madeFrom = basis;
  }
}
