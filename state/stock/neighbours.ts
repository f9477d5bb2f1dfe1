import { compareIds, greatCircleKm, type Stations } from "../../domain/station.ts";

export type Neighbours = ReadonlyMap<string, { readonly station: string; readonly metres: number }>;

/** Kilometres per degree of latitude. It is a little below the true figure, so that the search never stops too soon. */
const KM_PER_DEGREE = 111;

/** For each of these stations that has a place, the nearest other one, in a straight line. The lowest id wins a tie. */
export function nearestNeighbours(ids: readonly string[], stations: Stations): Neighbours {
  const placed = ids
    .flatMap((id) => {
      const place = stations.get(id)?.place;
      return place ? [{ id, place }] : [];
    })
    .sort((a, b) => a.place.latitude - b.place.latitude);
  const neighbours = new Map<string, { station: string; metres: number }>();
  for (const [at, { id, place }] of placed.entries()) {
    let best = { id, km: Infinity };
    // Search south and then north, until the latitude alone puts a station further away than the nearest so far.
    for (const step of [-1, 1]) {
      for (let next = at + step, other = placed[next]; other; next += step, other = placed[next]) {
        if (Math.abs(other.place.latitude - place.latitude) * KM_PER_DEGREE > best.km) break;
        const km = greatCircleKm(place, other.place);
        if (km < best.km || (km === best.km && compareIds(other.id, best.id) < 0)) best = { id: other.id, km };
      }
    }
    if (best.id !== id) neighbours.set(id, { station: best.id, metres: Math.round(1000 * best.km) });
  }
  return neighbours;
}
