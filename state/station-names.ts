import { entry } from "../common/collections.ts";
import type { Pane } from "../domain/pane.ts";
import type { Station } from "../domain/station.ts";

const FIELDS = ["name", "number", "place", "district", "capacity"] as const;

/** A station's current description, with the event time at which each field was given. It is stored as it is. */
export interface NamedStation {
  station: Station;
  readonly toldMs: Partial<Record<(typeof FIELDS)[number], number>>;
}

/** The stations as the stream describes them. The latest event time wins, in whatever order the panes arrive. */
export class StationNames {
  readonly byId: Map<string, NamedStation>;

  constructor(saved: readonly NamedStation[] = []) {
    this.byId = new Map(saved.map((named) => [named.station.id, named]));
  }

  get stations(): Station[] {
    return Array.from(this.byId.values(), ({ station }) => station);
  }

  /**
   * A row may give only some fields, so each field is compared separately. If the times are equal, the greater value
   * wins, so that the order of arrival never matters.
   */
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
   * A description with no time, as from a live feed, takes that of the tick that closed its pane. It replaces every
   * field, because a feed can also withdraw a field.
   */
  add({ stations, timeMs }: Extract<Pane, { kind: "stations" }>, tickMs: number): void {
    for (const station of stations) {
      if (typeof timeMs === "number") this.tell(station, timeMs);
      else this.byId.set(station.id, { station, toldMs: Object.fromEntries(FIELDS.map((field) => [field, tickMs])) });
    }
  }
}
