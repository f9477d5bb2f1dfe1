import type { Duplicates, Rejection, StationNews } from "./row.ts";
import type { Absence, Reading } from "./stock.ts";
import { arrivalMs, type OpenTrip, type Trip } from "./trip.ts";

/** One end of a trip. Both ends carry the whole trip, so a filter keeps both or drops both. */
export interface Movement {
  readonly kind: "departure" | "arrival";
  readonly trip: Trip;
}

/** A trip has begun. The windows count its departure at once, and the tables wait for its `Completion`. */
export interface Opening {
  readonly kind: "opening";
  readonly trip: OpenTrip;
}

/**
 * Takes the place of the departure of a trip that had an `Opening`. An arrival follows it as usual. Only a watcher gives
 * these, because a replay knows which of its trips end.
 */
export interface Completion {
  readonly kind: "completion";
  readonly trip: Trip;
  readonly opened: Opened;
}

/** What an opening said of the rider. A processor remembers no trip, and finds from this what the opening counted. */
export interface Opened extends Pick<OpenTrip, "userType" | "ageRange"> {
  readonly hasUser: boolean;
}

/**
 * Tells the stream's time, and is written to every partition. Only ticks close windows. A tick's time may be earlier
 * than the previous tick's, as when an earlier month is replayed.
 */
export interface Tick {
  readonly kind: "tick";
  /** The replay's id, or null for a live feed. */
  readonly replay: string | null;
  /** The stream's time. The tick closes every window that ends at or before it. */
  readonly streamMs: number;
  /** Whether the tick also closes the windows that have not ended yet, to keep the results fresh. */
  readonly closesAll: boolean;
  /** Whether this is the replay's last tick. */
  readonly ended: boolean;
  /** 0 to 1, or null for a live feed. */
  readonly progress: number | null;
  /** Seconds of event time per second of real time. It is 0 when the replay is paused, and null at full speed. */
  readonly speed: number | null;
}

/** Makes every tick. With no other fields it is a live source's, which closes all windows. */
export function tickAt(streamMs: number, fields: Partial<Omit<Tick, "kind" | "streamMs">> = {}): Tick {
  return { kind: "tick", replay: null, streamMs, closesAll: true, ended: false, progress: null, speed: 1, ...fields };
}

/** What a producer publishes between ticks. */
export type Fact = Movement | Opening | Completion | Reading | Absence | StationNews | Rejection | Duplicates;

export type StreamEvent = Fact | Tick;

/** Null for facts that have no time, such as a rejected row. */
export function timeOfFact(fact: Fact): number | null {
  switch (fact.kind) {
    case "departure":
    case "opening":
    case "completion":
      return fact.trip.startMs;
    case "arrival":
      return arrivalMs(fact.trip);
    case "reading":
    case "absence":
      return fact.timeMs;
    case "station":
    case "rejection":
    case "duplicates":
      return null;
  }
}

/** How fast a replay plays. */
export interface Pace {
  /** Seconds of event time per second of real time. `Infinity` means full speed. */
  speed: number;
  paused: boolean;
}

/** The controls of a replay, in this process or another. */
export interface Steering {
  /** Null if there is no replay to steer. */
  readonly pace: Readonly<Pace> | null;
  steer(pace: Pace): Promise<void>;
}
