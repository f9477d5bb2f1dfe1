import { grouped } from "../../common/safe-text.ts";
import { Texts } from "../../common/text-column.ts";
import { TextSet } from "../../common/text-set.ts";
import { DAY_MS, HOUR_MS } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { ARRIVAL, DEPARTURE, Facts } from "../../domain/facts.ts";
import { ONE_DUPLICATE, PackedTrip, type Row, type StationNews, type TripRow } from "../../domain/row.ts";
import type { Warning } from "../../domain/warning.ts";
import { moreWarnings, rejectedRows } from "../../messages/warnings/index.ts";
import { MOST_DATES, MOST_REJECTIONS, MOST_STATION_DATES, MOST_STATIONS } from "../input/limits.ts";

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

/**
 * Turns one replay's rows into facts. It drops repeated ids, splits each trip into a departure and an arrival, and
 * enforces the limits.
 */
export class Intake {
  readonly #ids = new TextSet({ hasConsecutiveIds: false });
  #highestId = 0;
  readonly #stations = new Set<number | string>();
  /** Stations that are known to be in `#stations`. Looking here is faster than asking the set. */
  readonly #recent = new Float64Array(RECENT).fill(Number.NaN);
  readonly #dates = new Set<number>();
  readonly #hours = new Set<number>();
  readonly #warnings: Warning[] = [];
  #rejections = 0;
  #lastStartMs = Number.NaN;

  constructor(private readonly options = { hasLimits: true }) {}

  take(rows: readonly Row[], file: string): Facts {
    const texts = new Texts(rows.length, 4 * rows.length);
    let trips = 0;
    for (const row of rows) {
      if (row instanceof PackedTrip) texts.pushFrom(row.codes, row.idRow);
      else texts.push(row.kind === "trip" ? row.id : null);
      if (row.kind === "trip") trips++;
    }
    const facts = new Facts(rows.length + trips);
    const ids = this.#ids.idsOf(texts);
    for (let at = 0; at < rows.length; at++) {
      const row = rows[at]!;
      if (row.kind === "station") facts.push(withTime(row, rows, at));
      else if (row.kind !== "trip") this.#takeOther(row, file, facts);
      else if (ids[at] === 0) this.#takeTrip(row, file, facts);
      else if (ids[at]! <= this.#highestId) facts.push(ONE_DUPLICATE);
      else {
        this.#highestId = ids[at]!;
        this.#takeTrip(row, file, facts);
      }
    }
    return facts;
  }

  warn(warning: Warning): void {
    this.#warnings.push(warning);
  }

  /** Call this after the last row. */
  notes(): ReadingNotes {
    return { hours: [...this.#hours], warnings: [...this.#warnings, ...rejectedRows(this.#rejections)] };
  }

  #takeOther(row: Exclude<Row, TripRow>, file: string, facts: Facts): void {
    if (row.kind === "reading") {
      // A feed's ids may be text, and `Number` would turn all such ids into the same NaN.
      this.#noteStation(Number.isNaN(Number(row.station)) ? row.station : Number(row.station), file);
      this.#noteDate(row.timeMs, file);
    } else if (row.kind === "rejection" && ++this.#rejections > MOST_REJECTIONS && this.options.hasLimits) {
      throw pastLimit(`${file}, line ${row.line}`, MOST_REJECTIONS, `rejected rows (the last: ${row.reason})`);
    }
    facts.push(row);
  }

  #takeTrip(trip: TripRow, file: string, facts: Facts): void {
    if (trip.startMs !== this.#lastStartMs) {
      this.#lastStartMs = trip.startMs;
      const hour = Math.floor(trip.startMs / HOUR_MS) | 0;
      if (!this.#hours.has(hour)) this.#noteDate(trip.startMs, file);
      this.#hours.add(hour);
    }
    if (trip.durationS > DAY_MS / 1000) this.#noteDate(1000 * (trip.startMs / 1000 + trip.durationS), file);
    // A trip with no origin still has a departure, for the tables and the ledger.
    facts.pushMovement(DEPARTURE, trip);
    if (trip.origin !== null) this.#noteStation(trip.origin, file);
    if (trip.destination === null) return;
    this.#noteStation(trip.destination, file);
    facts.pushMovement(ARRIVAL, trip);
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
function withTime(news: StationNews, rows: readonly Row[], from: number): StationNews {
  if (news.timeMs !== undefined) return news;
  for (let at = from + 1; at < rows.length; at++) {
    const row = rows[at];
    if (row?.kind === "trip") return { ...news, timeMs: row.startMs };
    if (row?.kind === "reading") return { ...news, timeMs: row.timeMs };
  }
  return news;
}

const pastLimit = (where: string, limit: number, what: string) =>
  new BicistreamError("INPUT_LIMIT", `${where}: one replay may hold at most ${grouped(limit)} ${what}.`);
