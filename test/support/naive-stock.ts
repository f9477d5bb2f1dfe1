/** Outages and service straight from their definitions, with no days and no store. */
import { calendar } from "./core.ts";

const SILENCE_MS = 3 * 3_600_000;
const stateOf = ({ closed, bikes, freeDocks }) =>
  closed ? "closed" : bikes === 0 ? "empty" : freeDocks === 0 ? "full" : "ok";

/** The rows of `outages.csv` and `tables/service.csv`, from readings and absences in time order. */
export function naiveOutages(entries) {
  const newestMs = entries.findLast(({ kind }) => kind === "reading").timeMs;
  const [outages, spells, service] = [[], [], []];
  for (const station of [...new Set(entries.map((entry) => entry.station))].sort()) {
    const own = entries.filter((entry) => entry.station === station);
    const sums = { observedMs: 0, empty: 0, full: 0, closed: 0, count: 0 };
    let first = null;
    for (const [i, now] of own.entries()) {
      if (now.kind === "absence") continue;
      const [next, state] = [own[i + 1], stateOf(now)];
      const isCutOff = next?.kind === "absence" || (next?.timeMs ?? newestMs) - now.timeMs > SILENCE_MS;
      if (next && !isCutOff) sums.observedMs += next.timeMs - now.timeMs;
      first ??= now;
      if (next && !isCutOff && stateOf(next) === state) continue;
      const endMs = next && !isCutOff ? next.timeMs : now.timeMs;
      const minutes = Math.floor((endMs - first.timeMs) / 60_000);
      if (state !== "ok") {
        const to = next || isCutOff ? calendar.secondText(endMs) : "";
        outages.push([station, calendar.secondText(first.timeMs), state, to, minutes].join());
        spells.push({ station, kind: state, startMs: first.timeMs, endMs, minutes });
        sums[state] += endMs - first.timeMs;
        if (state !== "closed") sums.count++;
      }
      first = null;
    }
    const minutes = [sums.observedMs, sums.empty, sums.full, sums.closed].map((ms) => Math.floor(ms / 60_000));
    service.push([station, ...minutes, sums.count].join());
  }
  return { outages, spells, service };
}
