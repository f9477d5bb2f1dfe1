import type { TripRow } from "../../../domain/row.ts";
import { reasonOf } from "./scalar.ts";

/** No id in a file begins with this. */
const MARK = "\0";

/**
 * The id of a row that has none. Times that are finer than a second tell trips apart, so equal rows are one trip. With
 * coarser times the row gets no id, because friends ride together.
 */
export function madeId(startMs: number, readEnd: () => number, origin: number | null, destination: number | null) {
  let endMs: number;
  try {
    endMs = readEnd();
  } catch (thrown) {
    // A row that has a duration needs no end.
    reasonOf(thrown);
    endMs = startMs;
  }
  const isCoarse = startMs % 1000 === 0 && endMs % 1000 === 0;
  return isCoarse ? null : idOf(startMs, endMs - startMs, origin, destination);
}

/** In a file with such fine times, a row may still start and end on a whole second. */
export const withMadeId = (trip: TripRow): TripRow =>
  trip.id === null ? { ...trip, id: idOf(trip.startMs, 1000 * trip.durationS, trip.origin, trip.destination) } : trip;

const idOf = (startMs: number, lengthMs: number, origin: number | null, destination: number | null) =>
  `${MARK}${startMs} ${lengthMs} ${origin} ${destination}`;

export const isMadeId = (id: string): boolean => id.startsWith(MARK);
