import { isDeepStrictEqual } from "node:util";
import { entry } from "../../common/maps.ts";
import type { Row, TripRow } from "../../domain/row.ts";
import type { Station } from "../../domain/station.ts";
import type { Cells } from "../input/rows/cells.ts";
import { ENDS, endOf, StationSamples } from "../input/rows/trip-stations.ts";
import type { Fields } from "../input/text/fields.ts";

/** Returns a function that gives a row for each station whose description a trip changes. It ends as a survey's does. */
export function stationNews(cells: Cells<Fields>): (trip: TripRow, fields: Fields) => Row[] {
  const ends = ENDS.map((end) => [end, endOf(end, cells)] as const);
  const known = new Map<number, { samples: StationSamples; station: Station; timeMs: number }>();
  return (trip, fields) =>
    ends.flatMap(([end, reader]) => {
      const key = trip[end];
      if (key === null) return [];
      const own = entry(known, key, () => {
        const samples = new StationSamples();
        return { samples, station: samples.station(key), timeMs: -Infinity };
      });
      if (!own.samples.add(fields, reader)) return [];
      const station = own.samples.station(key);
      if (isDeepStrictEqual(station, own.station)) return [];
      // The description with the latest time wins, and the trips may be in any order.
      [own.station, own.timeMs] = [station, Math.max(trip.startMs, own.timeMs + 1)];
      return { kind: "station", station, timeMs: own.timeMs };
    });
}
