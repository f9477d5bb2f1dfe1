import type { Texts } from "../common/text-column.ts";
import type { Station } from "./station.ts";
import type { Absence, Reading } from "./stock.ts";
import type { OpenTrip, Trip } from "./trip.ts";

export interface TripRow extends Trip {
  readonly kind: "trip";
  /** A later row with the same id is a duplicate. */
  readonly id: string | null;
  readonly line: number;
}

/** A row with a start and an origin, but no end, duration or destination. A `TripRow` with its id completes it. */
export interface OpenRow extends OpenTrip {
  readonly kind: "open";
  readonly id: string;
  readonly line: number;
  /** Set if the start is a local time that occurs twice. Only the trip's end can show that it was this second one. */
  readonly repeatedStartMs: number | undefined;
}

export const isOfTrip = (row: Row): row is TripRow | OpenRow => row.kind === "trip" || row.kind === "open";

export type Beginning = Pick<OpenRow, "startMs" | "repeatedStartMs" | "origin">;

/** Why a later row with the id of an open trip is not of that trip, or null if it is. An id may name a rider. */
export function contradictionOf(open: Beginning, later: Pick<Trip, "startMs" | "origin">): string | null {
  const isStart = (timeMs = Number.NaN) => Math.floor(timeMs / 1000) === Math.floor(later.startMs / 1000);
  if (!isStart(open.startMs) && !isStart(open.repeatedStartMs)) return "an open trip has this id, but another start";
  return later.origin === open.origin ? null : "an open trip has this id, but another origin";
}

/**
 * A trip from the fast path for JSON. Its id and its user code are two rows of a `Texts`, from which the intake copies
 * them. They become strings only if somebody asks, so spreading such a trip leaves them out.
 */
export class PackedTrip implements TripRow {
  readonly kind = "trip";

  constructor(
    readonly codes: Texts,
    /** The user code is in the row after this one. */
    readonly idRow: number,
    readonly startMs: number,
    readonly durationS: number,
    readonly origin: number,
    readonly destination: number,
    readonly userType: number,
    readonly ageRange: number,
    readonly line: number,
  ) {}

  get id(): string | null {
    return this.codes.at(this.idRow);
  }

  get user(): string | null {
    return this.codes.at(this.idRow + 1);
  }
}

/** A station's name or place, as a file or feed gives it. It is sent again only when it changes. */
export interface StationNews {
  readonly kind: "station";
  readonly station: Station;
  /** The event time of the row that described the station. The intake adds it if it is missing. Absent for a live feed and format 1. */
  readonly timeMs?: number;
}

/** Something that could not be read, and why. */
export interface Rejection {
  readonly kind: "rejection";
  /** A `record` comes from a topic. Only `trip` rows count in the ledger's `rejected`. */
  readonly what: "trip" | "reading" | "record";
  /** For a record, its topic and partition. */
  readonly file: string;
  /** The line number, counted from 1. For a record, its offset. */
  readonly line: number;
  /** It holds no value from the row, so that faults of the same kind can be counted together. */
  readonly reason: string;
  /** Empty, or `{"station":"12"}` for an entry in a list of stations. See `rejected`. */
  readonly text: string;
}

/** The number of duplicate rows that the producer dropped. The `Ledger` reports it. */
export interface Duplicates {
  readonly kind: "duplicates";
  readonly count: number;
  /** Set for a row that was matched with another by its values. An open trip with this id has ended. */
  readonly id?: string | null;
}

export const ONE_DUPLICATE: Duplicates = { kind: "duplicates", count: 1 };

/** What a file holds, in the order that it holds it. */
export type Row = TripRow | OpenRow | Reading | Absence | StationNews | Rejection | Duplicates;

/**
 * Rejections are shown to people and kept in topics. A rejected row may name a rider in any column, and a broken row
 * has no reliable columns at all. So a rejection holds nothing of its row. The one exception is `station`, the id of an
 * entry in a list of stations, because the file and line alone do not find that entry.
 */
export const rejected = (facts: Omit<Rejection, "kind" | "text">, station?: string): Rejection => ({
  kind: "rejection",
  ...facts,
  text: station === undefined ? "" : JSON.stringify({ station }),
});

export const firstRejected = ({ file, line, reason }: Rejection) => `The first is ${file}, line ${line}: ${reason}.`;

const ONLY_A_STATION = /^\{"station":"(?:[^"\\]|\\.)*"\}$/;

/** Every stored rejection is read through this function, because earlier releases stored the row's text in it. */
export const safeRejection = <Stored extends Pick<Rejection, "text">>(stored: Stored): Stored =>
  stored.text === "" || ONLY_A_STATION.test(stored.text) ? stored : { ...stored, text: "" };

/** EMT's `idTrip` is the rider's number, the bike and a time, with `_` between them. */
const TRIP_ID = /(?<![^;,|\t"'])[^;,|\t"']*_\d+_\d{4}-[\d:T-]*/g;

/** For a station's name, which is public, in a row whose columns may have shifted. */
export const withoutTripIds = (text: string): string => (text.includes("_") ? text.replace(TRIP_ID, "*") : text);
