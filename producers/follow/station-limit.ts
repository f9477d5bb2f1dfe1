import { grouped } from "../../common/safe-text.ts";
import type { TripRow } from "../../domain/row.ts";
import { stationIdOf } from "../../domain/station.ts";
import { MOST_STATIONS } from "../input/limits.ts";
import type { Position } from "./position.ts";

const STATIONS = "station/";

export const TOO_MANY_STATIONS = `the trip names a new station, and a watcher may hold at most ${grouped(MOST_STATIONS)}`;

/** Keeps a watcher to the first stations that its trips name. They are in its position, so a restart changes nothing. */
export class StationLimit {
  #count: number;

  constructor(private readonly position: Position) {
    this.#count = position.startingWith(STATIONS).length;
  }

  /** Notes the trip's stations, unless that would exceed the limit. */
  admits({ origin, destination }: TripRow): boolean {
    const { position } = this;
    const fresh = (origin === destination ? [origin] : [origin, destination])
      .flatMap((key) => (key === null ? [] : STATIONS + stationIdOf(key)))
      .filter((name) => position.get(name) === undefined);
    if (this.#count + fresh.length > MOST_STATIONS) return false;
    for (const name of fresh) position.set(name, true);
    this.#count += fresh.length;
    return true;
  }
}
