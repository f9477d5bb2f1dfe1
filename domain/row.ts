import type { Station } from "./station.ts";
import type { Absence, Reading } from "./stock.ts";
import type { Trip } from "./trip.ts";

export interface TripRow extends Trip {
  readonly kind: "trip";
  /** What makes a later row a duplicate. A row without one is never a duplicate. */
  readonly id: string | null;
}

/** A file or feed tells a station's name or place. Told again only when it changes. */
export interface StationNews {
  readonly kind: "station";
  readonly station: Station;
  /** The event time of the row that told it, which the intake adds. A live feed and format 1 give none. */
  readonly timeMs?: number;
}

/** Something that could not be read, and why. */
export interface Rejection {
  readonly kind: "rejection";
  /** Only trip rows count in the ledger's `rejected`. A record is one found in a topic. */
  readonly what: "trip" | "reading" | "record";
  /** For a record, its topic and partition. */
  readonly file: string;
  /** From 1. For a record, its offset. */
  readonly line: number;
  /** Free of the row's own values, so that like faults can be counted together. */
  readonly reason: string;
  /** Shortened. */
  readonly text: string;
}

/** What a file holds, in the order that it holds it. */
export type Row = TripRow | Reading | Absence | StationNews | Rejection;
