// Times one band of the van plan, and the dashboard's next moves, on simulated cities: npx tsx bench/plan.ts [STATIONS]

import { cpus } from "node:os";
import { randomLcg } from "d3-random";
import { sum } from "../common/collections.ts";
import { nextMoves, type Outlook } from "../vans/plan/next-moves.ts";
import { loadTransport, type StationBikes } from "../vans/plan/transport.ts";

const STATIONS = Number(process.argv[2] ?? 700);
const SEEDS = [1, 2, 3, 4, 5];
const CENTRE = { latitude: 40.42, longitude: -3.7 };

/** The half of the stations with the lowest rank gains bikes. A plan is harder when bikes must go further. */
const CITIES: Record<string, (site: StationBikes) => number> = {
  "mixed evenly": () => 0,
  "centre gains": ({ place }) => Math.hypot(place.latitude - CENTRE.latitude, place.longitude - CENTRE.longitude),
  "south gains": ({ place }) => place.latitude,
};

/** About 12 km square, with 1–15 bikes to move at every station. */
function sitesOf(seed: number): StationBikes[] {
  const random = randomLcg(seed);
  return Array.from({ length: STATIONS }, (_, index) => ({
    station: String(index),
    place: {
      latitude: CENTRE.latitude + (random() - 0.5) * 0.11,
      longitude: CENTRE.longitude + (random() - 0.5) * 0.14,
    },
    bikes: 1 + Math.floor(random() * 15),
  }));
}

function timed<Input, Result>(inputs: Input[], work: (input: Input) => Result) {
  const runs = inputs.map((input) => {
    const startMs = performance.now();
    return { result: work(input), ms: performance.now() - startMs };
  });
  const times = runs.map((run) => run.ms).sort((a, b) => a - b);
  return { first: runs[0]!.result, medianMs: times[times.length >> 1]!, slowestMs: times.at(-1)! };
}

const transport = await loadTransport();
console.log(`${STATIONS} simulated stations, ${SEEDS.length} seeds, ${cpus()[0]?.model}, Node.js ${process.version}\n`);
console.log("| City | --max-km | Bikes moved (seed 1) | Median ms | Slowest ms |\n|---|---|--:|--:|--:|");
for (const [city, rank] of Object.entries(CITIES)) {
  const cases = SEEDS.map((seed) => sitesOf(seed).sort((a, b) => rank(a) - rank(b)));
  for (const maxKm of [Number.POSITIVE_INFINITY, 7, 4, 1]) {
    const half = STATIONS >> 1;
    const { first, medianMs, slowestMs } = timed(cases, (all) => transport(all.slice(0, half), all.slice(half), maxKm));
    const limit = Number.isFinite(maxKm) ? maxKm : "none";
    const bikes = sum(first, (move) => move.bikes);
    console.log(`| ${city} | ${limit} | ${bikes} | ${medianMs.toFixed(0)} | ${slowestMs.toFixed(0)} |`);
  }
}

const outlookOf = ({ station, place, bikes }: StationBikes): Outlook => ({
  station,
  place,
  reading: { kind: "reading", station, timeMs: 0, bikes, freeDocks: 16 - bikes, closed: false },
  stale: false,
  forecasts: [],
});
const { medianMs } = timed(
  SEEDS.map((seed) => sitesOf(seed).map(outlookOf)),
  (outlooks) => nextMoves(outlooks),
);
console.log(`\nNext moves: median ${medianMs.toFixed(1)} ms`);
