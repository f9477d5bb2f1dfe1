import type { Table } from "../../domain/results.ts";
import type { TripFlow } from "../../domain/station.ts";
import type { Analysis, TallyDefinition } from "../analysis.ts";
import { destination, origin } from "../dimensions.ts";

/** More arrows than this make a map unreadable. */
export const MOST_FLOWS = 30;
const FEWEST_TRIPS = 2;

/** We cannot reuse the tally of `routes-by-age`, because it leaves out unknown ages and most cities give no age. */
const FLOWS: TallyDefinition = {
  name: "strongest-flows",
  where: (trip) => trip.origin !== null && trip.destination !== null && trip.origin !== trip.destination,
  key: [origin, destination],
};

/**
 * Between which stations do most trips go? The maps draw these flows. The largest is first, and lower ids win a tie.
 */
export const strongestFlows: Analysis = {
  name: FLOWS.name,
  tallies: [FLOWS],
  answer(counts) {
    const { key, trips } = counts.tally(FLOWS).columns;
    const { stationKeys } = counts;
    const [origins = [], destinations = []] = key;
    const compare = (a: number, b: number) =>
      trips[b]! - trips[a]! ||
      stationKeys.rankOf(origins[a]!) - stationKeys.rankOf(origins[b]!) ||
      stationKeys.rankOf(destinations[a]!) - stationKeys.rankOf(destinations[b]!);
    // The dashboard asks often, and a large city has a million pairs. So we sort only the best candidates so far.
    let best: number[] = [];
    let fewest = FEWEST_TRIPS;
    for (let row = 0; row < trips.length; row++) {
      if (trips[row]! < fewest || best.push(row) < 2 * MOST_FLOWS) continue;
      best = best.sort(compare).slice(0, MOST_FLOWS);
      fewest = trips[best.at(-1)!]!;
    }
    return {
      columns: [{ name: "origin" }, { name: "destination" }, { name: "trips" }],
      rows: best
        .sort(compare)
        .slice(0, MOST_FLOWS)
        .map((row) => [stationKeys.idOf(origins[row]!), stationKeys.idOf(destinations[row]!), trips[row]!]),
    };
  },
};

export const flowsIn = ({ rows }: Table): TripFlow[] =>
  rows.map(([from, to, trips]) => ({ origin: String(from), destination: String(to), trips: Number(trips) }));
