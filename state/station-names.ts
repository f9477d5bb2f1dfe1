import { entry } from "../domain/maps.ts";
import type { Station } from "../domain/station.ts";

const FIELDS = ["name", "number", "place", "district", "capacity"] as const;

/** A station as it now stands, with the event time at which each field was told. Plain data, so it can be stored. */
export interface NamedStation {
  station: Station;
  readonly toldMs: Partial<Record<(typeof FIELDS)[number], number>>;
}

/** What the stream says of its stations. The latest by event time wins, in whatever order the panes come. */
export class StationNames {
  readonly byId: Map<string, NamedStation>;

  constructor(saved: readonly NamedStation[] = []) {
    this.byId = new Map(saved.map((named) => [named.station.id, named]));
  }

  get stations(): Station[] {
    return Array.from(this.byId.values(), ({ station }) => station);
  }

  /** A row may tell only some fields, so each is judged alone. A tie goes by the value, and never by arrival. */
  tell(told: Station, timeMs: number): void {
    const known = entry(this.byId, told.id, (): NamedStation => ({ station: told, toldMs: {} }));
    for (const field of FIELDS) {
      const knownMs = known.toldMs[field] ?? -Infinity;
      if (told[field] === null || timeMs < knownMs) continue;
      if (timeMs === knownMs && JSON.stringify(told[field]) <= JSON.stringify(known.station[field])) continue;
      known.station = { ...known.station, [field]: told[field] };
      known.toldMs[field] = timeMs;
    }
  }

  /**
   * For a description with no time, as from a live feed or format 1. It replaces the whole of what is known, since a
   * feed can also withdraw a field. The time of the tick that closed its pane stands in for its own.
   */
  replace(station: Station, tickMs: number): void {
    this.byId.set(station.id, { station, toldMs: Object.fromEntries(FIELDS.map((field) => [field, tickMs])) });
  }
}
