import { type Calendar, DAY_MS, type Day, HOUR_MS, hourStartMs, MINUTE_MS } from "../../domain/calendar.ts";
import type { Flow } from "../../domain/pane.ts";
import type { Reading } from "../../domain/stock.ts";
import type { Totals } from "../../state/totals.ts";
import { Rates, type SavedRates } from "../policy/rates.ts";
import { FLOWS, RENTALS, type RiderFlow } from "../policy/station-rates.ts";
import type { StoredValue } from "./folder.ts";

/** Older days would weigh little in the rates, and a year of them would take minutes to go through. */
const LOOK_BACK_MS = 28 * DAY_MS;
/** Live trips are reported a little after they happen. */
const LIVE_TRIPS_LAG_MS = 10 * MINUTE_MS;
/** An older reading does not tell whether a station was empty or full. */
const TELLING_MS = 2 * HOUR_MS;
const HALF_HOUR_MS = HOUR_MS / 2;
/**
 * With no rates, no failure is expected and no van would move. So we start with a guessed minimum rate, which fades.
 */
const GUESS = { perHour: 1, fadesInMs: 2 * DAY_MS };

class GuessingRates extends Rates {
  leastPerHour = 0;

  override perHour(station: string, flow: RiderFlow, slot: number): number {
    return Math.max(this.leastPerHour, super.perHour(station, flow, slot));
  }
}

interface SavedLearner {
  readonly untilMs: number;
  readonly learntMs: number;
  readonly today: SavedRates["today"];
  /** The station ids, in the order of `StoredValue.blocks`. */
  readonly stations: readonly string[];
  readonly last: readonly Reading[];
}

/** Learns the rates from the totals. It uses a station's trips if it has any, and otherwise its stock readings. */
export class Learner {
  /** Everything before this time has been learnt. */
  untilMs: number;
  /** How much of the learnt time had data. */
  #learntMs: number;
  readonly #rates: GuessingRates;
  readonly #last: Map<string, Reading>;
  #isHalfWay = false;

  constructor(calendar: Calendar, stored: StoredValue | null) {
    const saved = stored?.data as SavedLearner | undefined;
    const stations = saved?.stations.map((id, index) => [id, stored?.blocks[index] ?? new Uint8Array()] as const) ?? [];
    this.#rates = new GuessingRates(calendar, saved && { today: saved.today, stations });
    this.untilMs = saved?.untilMs ?? 0;
    this.#learntMs = saved?.learntMs ?? 0;
    this.#last = new Map(saved?.last.map((reading) => [reading.station, reading]));
  }

  get isGuessing(): boolean {
    return this.#learntMs < GUESS.fadesInMs;
  }

  get rates(): Rates {
    this.#rates.leastPerHour = GUESS.perHour * Math.max(0, 1 - this.#learntMs / GUESS.fadesInMs);
    return this.#rates;
  }

  /** Returns null while an hour is half learnt, because a restart would learn that part twice. */
  save(): StoredValue | null {
    if (this.#isHalfWay) return null;
    const { today, stations } = this.#rates.save();
    const each = [...stations];
    const ids = each.map(([id]) => id);
    const { untilMs } = this;
    const data: SavedLearner = {
      untilMs,
      learntMs: this.#learntMs,
      today,
      stations: ids,
      last: [...this.#last.values()],
    };
    return { data, blocks: each.map(([, bytes]) => bytes) };
  }

  /** Learns up to an hour more, and yields after each station. Returns whether there was anything to learn. */
  *learnNext(totals: Totals, nowMs: number): Generator<void, boolean> {
    const { calendar, clock, stock } = totals;
    // A monitor that is catching up has a live clock, and does not yet have the readings up to it.
    const reachedMs = Math.min(nowMs, clock.now?.streamMs ?? 0);
    // The rest of a date that is not a day is missing, and not a time with no riders. Today may still become a day.
    const today = calendar.at(hourStartMs(reachedMs)).day;
    const tripDays = [...totals.coverage].flatMap(([day, { isDay }]) =>
      (isDay || day === today) && calendar.firstHourOf(day) >= totals.trips.keptFromMs ? [day] : [],
    );
    const days = [...tripDays, ...stock.days.map(({ day }) => day)];
    const earliestMs = Math.max(this.untilMs, hourStartMs(reachedMs - LOOK_BACK_MS));
    const firstDay = calendar.at(hourStartMs(earliestMs)).day;
    const day = Math.min(...days.filter((other) => other >= firstDay));
    if (day === Infinity) return false;

    const fromMs = Math.max(earliestMs, calendar.firstHourOf(day));
    const startMs = hourStartMs(fromMs);
    const toMs = Math.min(startMs + HOUR_MS, reachedMs);
    // Trips are counted by the hour, so a day has no trips in the totals until its first hour has closed.
    const awaitsTrips = tripDays.includes(day) || tripDays.includes(day - 1);
    if (awaitsTrips ? reachedMs < startMs + HOUR_MS + (clock.live ? LIVE_TRIPS_LAG_MS : 0) : toMs <= fromMs) {
      return false;
    }

    this.#isHalfWay = true;
    const ridden = tripDays.includes(day) && fromMs === startMs ? flowsIn(totals, day, startMs) : null;
    let hasData = false;
    for (const station of new Set([...stock.stations.map(({ station }) => station), ...(ridden?.keys() ?? [])])) {
      const before = this.#last.get(station);
      const flow = ridden?.get(station);
      for (const entry of stock.entriesOn(day, station, before?.timeMs ?? fromMs - 1, toMs)) {
        const last = this.#last.get(station);
        if (entry.kind === "absence") this.#last.delete(station);
        else this.#last.set(station, entry);
        if (!flow && last && entry.kind === "reading") this.#rates.compare(last, entry);
      }
      const after = this.#last.get(station);
      if (flow) this.#learnTrips(station, flow, startMs, [before, after]);
      hasData ||= flow !== undefined || (after !== undefined && fromMs - after.timeMs < HOUR_MS);
      yield;
    }
    if (hasData) this.#learntMs += toMs - fromMs;
    this.untilMs = toMs;
    this.#isHalfWay = false;
    return true;
  }

  /** The reading before the hour gives the state for its first half, and the reading at its end for the second. */
  #learnTrips(station: string, trips: Flow, startMs: number, readings: (Reading | undefined)[]): void {
    for (const flow of FLOWS) {
      const count = flow === RENTALS ? trips.departures : trips.arrivals;
      const open = [0, 1].filter((half) => {
        const reading = readings[half];
        return !reading || startMs - reading.timeMs > TELLING_MS || allows(reading, flow);
      });
      // If neither reading allows such a trip but one happened, it was possible at some time between them.
      const halves = open.length === 0 && count > 0 ? [0, 1] : open;
      for (const half of halves) {
        const fromMs = startMs + half * HALF_HOUR_MS;
        const possible = { rentals: flow === RENTALS, returns: flow !== RENTALS };
        this.#rates.watch(station, fromMs, fromMs + HALF_HOUR_MS, possible);
        if (count > 0) this.#rates.count(station, flow, fromMs + HALF_HOUR_MS / 2, count / halves.length);
      }
    }
  }
}

const allows = ({ closed, bikes, freeDocks, refusesReturns }: Reading, flow: RiderFlow): boolean =>
  !closed && (flow === RENTALS ? bikes > 0 : freeDocks !== 0 && !refusesReturns);

/** One hour's counts for every station that has ever had a trip, with zeros for those without trips in that hour. */
function flowsIn({ trips, stationKeys }: Totals, day: Day, startMs: number): Map<string, Flow> {
  const quiet = Array.from(trips.deficits.keys(), (station) => ({ station, departures: 0, arrivals: 0 }));
  const busy = trips.hoursOn(day).find(([hourMs]) => hourMs === startMs)?.[1] ?? [];
  return new Map([...quiet, ...busy].map((flow) => [String(stationKeys.idOf(flow.station)), flow]));
}
