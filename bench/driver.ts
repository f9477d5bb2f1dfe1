/** How long the testing kit's driver takes to start, and to count. It measures the built package. */

const { simulate, testDriver }: typeof import("../api/testing/index.ts") = await import(
  new URL("../dist/api/testing.js", import.meta.url).href
);

function timed(work: () => unknown): number {
  const beganMs = performance.now();
  work();
  return performance.now() - beganMs;
}

const start = () => testDriver({ timeZone: "Europe/Madrid", windows: ["15m"] });
const trip = { start: "2024-05-06T08:03+02:00", end: "2024-05-06T08:20+02:00", origin: 31, destination: 7 };
const often = (work: () => unknown) => Array.from({ length: 501 }, () => timed(work)).sort((a, b) => a - b)[250]!;
const figures = {
  "The first driver of a process (target: under 50 ms)": timed(start),
  "Each further one": often(start),
  "A driver with one trip": often(() => start().send(trip)),
};
const [{ trips }, driver] = [simulate(), start()];
Object.assign(figures, {
  [`A day of ${trips.length} trips in one send`]: timed(() => driver.send(trips)),
  "One more trip on that day": often(() => driver.send({ ...trips.at(-1)!, id: null })),
});
console.log("| Work | ms |\n| --- | ---: |");
for (const [work, ms] of Object.entries(figures)) console.log(`| ${work} | ${ms.toFixed(1)} |`);
