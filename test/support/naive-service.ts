/** The service report's figures from their definitions: the outages of `outages.csv`, and a walk through each minute. */
import { greatCircleKm } from "../../domain/station.ts";
import { calendar } from "./core.ts";
import { naiveOutages } from "./naive-stock.ts";

const [STEP_MS, MINUTE_MS, HOUR_MS] = [30_000, 60_000, 3_600_000];
const STEP = STEP_MS / MINUTE_MS;
const noMinutes = () => ({ observed: 0, closed: 0, empty: 0, no_returns: 0, full: 0 });
const slotAt = (timeMs) => (calendar.at(timeMs).weekend ? 24 : 0) + calendar.at(timeMs).hour;
const total = (numbers) => numbers.reduce((a, b) => a + b, 0);

/** From readings and absences in time order, each on a whole or a half minute, and each station's place. */
export function naiveService(entries, places) {
  const outages = naiveOutages(entries).spells;
  const ids = [...new Set(entries.map(({ station }) => station))].sort();
  const walks = new Map(ids.map((id) => [id, walk(id, entries, outages)]));
  const hours = Array.from({ length: 48 }, noMinutes);
  const dates = {};
  for (const { states } of walks.values()) {
    for (const [timeMs, state] of states) {
      const { day } = calendar.at(timeMs);
      dates[day] ??= { day, ...noMinutes() };
      for (const sums of [hours[slotAt(timeMs)], dates[day]]) {
        sums.observed += STEP;
        if (state !== "ok") sums[state] += STEP;
      }
    }
  }
  const stations = ids.map((station) => {
    const { states, rentals } = walks.get(station);
    const others = places[station] ? ids.filter((id) => id !== station && places[id]) : [];
    const km = (id) => greatCircleKm(places[station], places[id]);
    const [nearest] = others.sort((a, b) => km(a) - km(b));
    const shared = nearest ? [...states].filter(([timeMs]) => walks.get(nearest).states.has(timeMs)) : [];
    const both = (kind) =>
      STEP * shared.filter(([timeMs, own]) => own === kind && walks.get(nearest).states.get(timeMs) === kind).length;
    const pair = { observed: STEP * shared.length, empty: both("empty"), full: both("full") };
    return {
      station,
      rentalsSeen: total(rentals),
      rentalsLost: lost(states, rentals),
      neighbour: nearest ? { station: nearest, metres: Math.round(1000 * km(nearest)), ...pair } : null,
    };
  });
  return { hours, dates: Object.values(dates), stations, outages };
}

/** A station's state in each observed step, and its rentals by slot. */
function walk(id, entries, outages) {
  const own = entries.filter(({ station }) => station === id);
  const states = new Map();
  const rentals = new Array(48).fill(0);
  for (const [i, now] of own.slice(0, -1).entries()) {
    const next = own[i + 1];
    const gapMs = next.timeMs - now.timeMs;
    if (now.kind === "absence" || next.kind === "absence" || gapMs > 3 * HOUR_MS) continue;
    for (let timeMs = now.timeMs; timeMs < next.timeMs; timeMs += STEP_MS) states.set(timeMs, "ok");
    const fall = now.bikes - next.bikes;
    if (fall > 0 && !now.closed && !next.closed && (fall < 5 || fall * MINUTE_MS <= gapMs))
      rentals[slotAt(now.timeMs + gapMs / 2)] += fall;
  }
  for (const { startMs, endMs, kind } of outages.filter(({ station }) => station === id))
    for (let ms = startMs; ms < endMs; ms += STEP_MS) states.set(ms, kind);
  return { states, rentals };
}

function lost(states, rentals) {
  const [stocked, empty] = [new Array(48).fill(0), new Array(48).fill(0)];
  for (const [timeMs, state] of states) {
    if (state === "empty") empty[slotAt(timeMs)] += STEP;
    else if (state !== "closed") stocked[slotAt(timeMs)] += STEP;
  }
  if (total(stocked) < 60) return total(empty) > 0 ? null : 0;
  const rate = (slot) => (stocked[slot] >= 60 ? rentals[slot] / stocked[slot] : total(rentals) / total(stocked));
  return total(empty.map((minutes, slot) => minutes * rate(slot)));
}
