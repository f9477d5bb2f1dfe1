/** Simulated trips as an operator's system would tell of them: some when they begin, and again when they end. */
import { seeded, someTrips } from "../support/trips.ts";

const written = (timeMs: number) => new Date(timeMs).toISOString();

/** Rows of the plain layout. `clean` has one row for each trip, and `rows` tell the same with more rows, in any order. */
export function openRows(seed: number, count = 120) {
  const { chance, pick, shuffled, next } = seeded(seed);
  const trips = new Map(someTrips(seed, { count, hours: 40, stations: 6 }).map((trip) => [trip.id, trip]));
  const stories = Array.from(trips.values(), ({ id, startMs, durationS, origin, destination, user, ...rider }) => {
    const bare = { id: `rider-${id}`, start: written(startMs + 1000), origin: origin === 6 ? "JC6" : origin };
    const open = { ...bare, user, user_type: rider.userType, age_range: rider.ageRange };
    const ended = { ...open, end: written(startMs + 1000 + 1000 * durationS), destination };
    const opened = () => (chance(0.5) ? open : { ...open, end: null, destination: null });
    if (origin === null) return { clean: ended, rows: [ended] };
    if (chance(0.15)) return { clean: open, rows: pick([[opened()], [opened(), opened()]]) };
    const withoutDetails = pick([bare, { ...bare, user }]);
    return { clean: ended, rows: [...pick([[], [opened()], [opened(), opened()], [withoutDetails]]), ended] };
  });
  const inOrder = stories.flatMap(({ rows }, i) => rows.map((row, nth) => ({ row, at: i + 30 * nth * next() })));
  const rows = inOrder.sort((a, b) => a.at - b.at).map(({ row }) => row);
  return { clean: stories.map(({ clean }) => clean), rows: seed % 2 === 0 ? rows : shuffled(rows) };
}

export const jsonOf = (rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join("");

const COLUMNS = ["start", "end", "origin", "destination", "id", "user", "user_type", "age_range"];
export const csvOf = (rows) =>
  [COLUMNS, ...rows.map((row) => COLUMNS.map((name) => row[name] ?? ""))].map((cells) => `${cells}\n`).join("");
