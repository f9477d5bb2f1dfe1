import { grouped } from "../../common/safe-text.ts";
import { Texts } from "../../common/text-column.ts";
import { TextSet } from "../../common/text-set.ts";
import { DAY_MS, HOUR_MS } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import type { Completion, Opening } from "../../domain/event.ts";
import { ARRIVAL, DEPARTURE, Facts } from "../../domain/facts.ts";
import {
  contradictionOf,
  ONE_DUPLICATE,
  type OpenRow,
  PackedTrip,
  type Row,
  rejected,
  type StationNews,
  type TripRow,
} from "../../domain/row.ts";
import type { Warning } from "../../domain/warning.ts";
import { moreWarnings, rejectedRows } from "../../messages/warnings/index.ts";
import { MOST_DATES, MOST_OPEN_TRIPS, MOST_REJECTIONS, MOST_STATION_DATES, MOST_STATIONS } from "../input/limits.ts";

/** What is known of a replay's files once they have all been read. It can pass between threads. */
export interface ReadingNotes {
  /** The hours, counted from 1970, in which the trips start. */
  readonly hours: readonly number[];
  readonly warnings: readonly Warning[];
}

const MOST_OF_ONE_CODE = 50;
const LONGEST_MESSAGE = 1500;

/**
 * Limits the number and length of warnings. Thousands of an archive's members may be skipped, and so many warnings
 * would be too many to read, and too large for one Kafka record.
 */
export function bounded(warnings: readonly Warning[]): Warning[] {
  return [...new Set(warnings.map(({ code }) => code))].flatMap((code) => {
    const byMessage = new Map(warnings.filter((each) => each.code === code).map((each) => [each.message, each]));
    const listed = [...byMessage.keys()]
      .sort()
      .slice(0, MOST_OF_ONE_CODE)
      .map((message) =>
        message.length > LONGEST_MESSAGE
          ? { code, message: message.slice(0, LONGEST_MESSAGE) }
          : byMessage.get(message)!,
      );
    return byMessage.size > listed.length ? [...listed, moreWarnings(code, byMessage.size - listed.length)] : listed;
  });
}

const RECENT = 4096;

/** A watcher pairs its rows itself, and passes on what that gives. */
export type TakenRow = Row | Opening | Completion;

/** The id is left out, because it may be a slice that keeps a whole chunk of the file in memory. */
type Waiting = Omit<OpenRow, "id">;

/**
 * Turns one replay's rows into facts. It drops repeated ids, splits each trip into a departure and an arrival, and
 * enforces the limits.
 *
 * An open trip waits here until a row completes it, and is then a trip like any other. So the completing row alone
 * decides what counts, in whichever order the two come. Only the trips that never end become openings.
 */
export class Intake {
  readonly #ids = new TextSet({ hasConsecutiveIds: false });
  #highestId = 0;
  /** Whether any row so far was an open trip's. */
  hasMetOpenRow = false;
  /** By the number that `#ids` gave their ids. */
  readonly #open = new Map<number, Waiting>();
  readonly #stations = new Set<number | string>();
  /** Stations that are known to be in `#stations`. Looking here is faster than asking the set. */
  readonly #recent = new Float64Array(RECENT).fill(Number.NaN);
  readonly #dates = new Set<number>();
  readonly #hours = new Set<number>();
  readonly #warnings: Warning[] = [];
  #rejections = 0;
  #lastStartMs = Number.NaN;

  constructor(private readonly options = { hasLimits: true }) {}

  /** Whether a trip waits for its end. */
  get hasOpenTrips(): boolean {
    return this.#open.size > 0;
  }

  take(rows: readonly TakenRow[], file: string): Facts {
    const texts = new Texts(rows.length, 4 * rows.length);
    let trips = 0;
    for (const row of rows) {
      if (row instanceof PackedTrip) texts.pushFrom(row.codes, row.idRow);
      else
        texts.push(row.kind === "trip" || row.kind === "open" || row.kind === "duplicates" ? (row.id ?? null) : null);
      if (row.kind === "trip") trips++;
    }
    const facts = new Facts(rows.length + trips);
    const ids = this.#ids.idsOf(texts);
    for (let at = 0; at < rows.length; at++) {
      const row = rows[at]!;
      const id = ids[at]!;
      const isNew = id === 0 || id > this.#highestId;
      if (id > this.#highestId) this.#highestId = id;
      if (row.kind === "open") this.hasMetOpenRow = true;
      if (row.kind === "trip" && isNew) this.#takeTrip(row, file, facts);
      else if (row.kind === "open" && isNew) this.#wait(id, row, file);
      else if (row.kind === "trip" || row.kind === "open") this.#takeAgain(id, row, file, facts);
      else if (row.kind === "station") facts.push(withTime(row, rows, at));
      else {
        if (id !== 0) this.#open.delete(id);
        this.#takeOther(row, file, facts);
      }
    }
    return facts;
  }

  /** The openings of the trips that are still open. Call this after the last row of trips. */
  takeOpenTrips(): Facts {
    const facts = new Facts(this.#open.size);
    // No row will fill in what is blank, so it is unknown.
    for (const { startMs, origin, user, userType, ageRange } of this.#open.values())
      facts.push({
        kind: "opening",
        trip: { startMs, origin, user, userType: userType ?? 0, ageRange: ageRange ?? 0 },
      });
    this.#open.clear();
    return facts;
  }

  warn(warning: Warning): void {
    this.#warnings.push(warning);
  }

  /** Call this after the last row. */
  notes(): ReadingNotes {
    return { hours: [...this.#hours], warnings: [...this.#warnings, ...rejectedRows(this.#rejections)] };
  }

  #wait(id: number, { id: _, ...open }: OpenRow, file: string): void {
    if (this.#open.size === MOST_OPEN_TRIPS) throw pastLimit(file, MOST_OPEN_TRIPS, "open trips at a time");
    this.#open.set(id, open);
    this.#noteStart(open.startMs, file);
    this.#noteStation(open.origin, file);
  }

  /** Takes a row whose id has come before. */
  #takeAgain(id: number, row: TripRow | OpenRow, file: string, facts: Facts): void {
    const open = this.#open.get(id);
    const reason = open && contradictionOf(open, row);
    if (reason) this.#takeOther(rejected({ what: "trip", file, line: row.line, reason }), file, facts);
    else if (row.kind === "open") return;
    else if (this.#open.delete(id)) this.#takeTrip(row, file, facts);
    else facts.push(ONE_DUPLICATE);
  }

  #takeOther(row: Exclude<TakenRow, TripRow | OpenRow>, file: string, facts: Facts): void {
    if (row.kind === "reading") {
      // A feed's ids may be text, and `Number` would turn all such ids into the same NaN.
      this.#noteStation(Number.isNaN(Number(row.station)) ? row.station : Number(row.station), file);
      this.#noteDate(row.timeMs, file);
    } else if (row.kind === "rejection" && ++this.#rejections > MOST_REJECTIONS && this.options.hasLimits) {
      throw pastLimit(`${file}, line ${row.line}`, MOST_REJECTIONS, `rejected rows (the last: ${row.reason})`);
    }
    facts.push(row.kind === "duplicates" && row.id ? ONE_DUPLICATE : row);
    if (row.kind === "completion" && row.trip.destination !== null) facts.pushMovement(ARRIVAL, row.trip);
  }

  #takeTrip(trip: TripRow, file: string, facts: Facts): void {
    if (trip.startMs !== this.#lastStartMs) this.#noteStart(trip.startMs, file);
    if (trip.durationS > DAY_MS / 1000) this.#noteDate(1000 * (trip.startMs / 1000 + trip.durationS), file);
    // A trip with no origin still has a departure, for the tables and the ledger.
    facts.pushMovement(DEPARTURE, trip);
    if (trip.origin !== null) this.#noteStation(trip.origin, file);
    if (trip.destination === null) return;
    this.#noteStation(trip.destination, file);
    facts.pushMovement(ARRIVAL, trip);
  }

  #noteStart(startMs: number, file: string): void {
    this.#lastStartMs = startMs;
    const hour = Math.floor(startMs / HOUR_MS) | 0;
    if (!this.#hours.has(hour)) this.#noteDate(startMs, file);
    this.#hours.add(hour);
  }

  #noteStation(id: number | string, file: string): void {
    if (typeof id === "number") {
      if (this.#recent[id & (RECENT - 1)] === id) return;
      this.#recent[id & (RECENT - 1)] = id;
    }
    if (this.#stations.has(id)) return;
    this.#stations.add(id);
    this.#checkSpread(file);
  }

  #noteDate(timeMs: number, file: string): void {
    this.#dates.add(Math.floor(timeMs / DAY_MS));
    this.#checkSpread(file);
  }

  #checkSpread(file: string): void {
    if (!this.options.hasLimits) return;
    const stations = this.#stations.size;
    const dates = this.#dates.size;
    if (stations > MOST_STATIONS) throw pastLimit(file, MOST_STATIONS, "distinct stations");
    if (dates > MOST_DATES) throw pastLimit(file, MOST_DATES, "distinct dates");
    if (stations * dates > MOST_STATION_DATES) throw pastLimit(file, MOST_STATION_DATES, "stations times dates");
  }
}

/** A station row comes just before the trip or reading that describes the station, and takes its time from that row. */
function withTime(news: StationNews, rows: readonly TakenRow[], from: number): StationNews {
  if (news.timeMs !== undefined) return news;
  for (let at = from + 1; at < rows.length; at++) {
    const row = rows[at];
    if (row?.kind === "trip" || row?.kind === "open") return { ...news, timeMs: row.startMs };
    if (row?.kind === "reading") return { ...news, timeMs: row.timeMs };
  }
  return news;
}

const pastLimit = (where: string, limit: number, what: string) =>
  new BicistreamError("INPUT_LIMIT", `${where}: one replay may hold at most ${grouped(limit)} ${what}.`);
