/**
 * All that sinks, the dashboard and the API may ask of the state. `fold.ts` answers it.
 *
 * Whatever changes is stamped with `version`, so a reader finds what is new to it by remembering one number. An answer
 * is a copy or is never changed afterwards. A question about one day may load that day from disk. One about all of
 * history answers in parts, each read when it is asked for: let other work in between two parts.
 */
import type { Analysis } from "../analyses/analysis.ts";
import type { Coverage } from "../analyses/coverage.ts";
import type { Forecast } from "../dispatch/forecast/forecaster.ts";
import type { Alert, AlertKind, AlertLevels } from "../domain/alert.ts";
import type { Calendar, Day } from "../domain/calendar.ts";
import type { Tick } from "../domain/event.ts";
import type { DistrictOutline } from "../domain/map.ts";
import type { Emission, Flow } from "../domain/pane.ts";
import type { ReplayNotes } from "../domain/replay-notes.ts";
import type { Ledger, Table } from "../domain/results.ts";
import type { Rejection } from "../domain/row.ts";
import type { ServiceLevels } from "../domain/service.ts";
import type { Settings } from "../domain/settings.ts";
import type { Stations } from "../domain/station.ts";
import type { Absence, Reading, StockState } from "../domain/stock.ts";

export interface Totals {
  readonly settings: Settings;
  readonly calendar: Calendar;
  readonly levels: AlertLevels;
  /** Rises with every change, and goes on rising after a restart on the same store. */
  readonly version: number;
  /** Whether any of the data is simulated. */
  readonly simulated: boolean;
  readonly clock: StreamProgress;
  readonly replays: readonly ReplayNotes[];
  readonly ledger: Ledger;
  /** What the catalogue and the stream say of stations. The same map until either says something new. */
  readonly stations: Stations;
  /** From the catalogue. Empty if it has none. */
  readonly outlines: readonly DistrictOutline[];
  /** The dates on which counted trips start. */
  readonly coverage: Coverage;
  readonly trips: TripTotals;
  readonly stock: StockTotals;
  readonly rejections: RejectionSummary;
  readonly openAlerts: readonly Alert[];
  readonly bookmarks: Bookmarks;
  table(analysis: Analysis): Table;
  /** The service report's figures. It may first yield many times, with nothing, so that other work can get in. */
  serviceLevels(): Generator<void, ServiceLevels>;
  /** In the order of their arrival. */
  rejectionsSince(version: number): Iterable<readonly KeptRejection[]>;
  alertChangesSince(version: number): Iterable<readonly AlertChange[]>;
  /** The alert as it now stands, or null if there is no such alert. */
  findAlert(station: string, kind: AlertKind, startMs: number): Alert | null;
  /**
   * Does a small part of the work that the next question would otherwise do all at once, and tells whether more is
   * left. With a time, that includes learning for the forecasts at that time.
   */
  workAhead(forecastsAtMs?: number): boolean;
}

/** What the one who feeds the totals may do besides. */
export interface PaneFold extends Totals {
  simulated: boolean;
  /** Skips an emission whose offset is not above its partition's last. */
  fold(emission: Emission): void;
  /** Counts a record in the panes topic that we could not decode, so that it shows in the rejected list. */
  reject(rejection: Rejection): void;
  /** Tells what the producers know and no pane holds, for all replays each time. */
  noteReplays(replays: readonly ReplayNotes[]): void;
  /** Keeps the whole state, with the bookmarks, in one transaction. It does nothing if the store is temporary. */
  checkpoint(): void;
}

export interface StreamProgress {
  /** The newest tick of the partition that is furthest behind, or null before the first. */
  readonly now: Tick | null;
  /** Whether the stream comes from a live source and not from a replay. */
  readonly live: boolean;
  /** Whether there was a replay, and every one has come through whole. */
  readonly complete: boolean;
  hasEnded(replay: string): boolean;
}

/** Lets a reader keep its place in the same transaction as the state. The place must be something that JSON can hold. */
export interface Bookmarks {
  /**
   * Returns what was kept under this name before the restart, if anything. From now on each commit keeps `place()`.
   * A large place that may be a few minutes old can stay out of the journal, and is then kept at checkpoints only.
   */
  keep<Place>(name: string, place: () => Place, options?: { readonly inJournal: boolean }): Place | undefined;
}

export interface TripTotals {
  /** The days that have movements, in order. */
  readonly days: readonly TripDaySummary[];
  /** For every station that a trip has named, its deficit over all days. */
  readonly deficits: ReadonlyMap<number, number>;
  /** By hour, then station. */
  hoursOn(day: Day): [startMs: number, flows: FlowTotal[]][];
  stationDays(day: Day): StationDay[];
  /** The day's `deficit` and `surplus` alerts, by start and then station. */
  alertsOn(day: Day): readonly Alert[];
  /** The day as it stood at this time. `soFar` adds what is known of the hour in progress, but to no alert. */
  at(day: Day, atMs: number, soFar?: boolean): TripMoment;
  /** One station's hours that had passed by this time, also those with no movement. */
  stationHours(station: number, day: Day, atMs: number, soFar?: boolean): RunningHour[];
}

export interface TripDaySummary {
  readonly day: Day;
  readonly version: number;
  /** For each hour that has a movement, in no particular order. */
  readonly departures: readonly (readonly [startMs: number, count: number])[];
  /** False until the day's windows have closed. */
  readonly hasStationDays: boolean;
}

export interface FlowTotal extends Readonly<Flow> {
  readonly version: number;
}

export interface StationDay extends FlowTotal {
  /** Null when there are departures but none has a user code. */
  readonly uniqueUsers: number | null;
}

export interface RunningHour {
  readonly startMs: number;
  readonly departures: number;
  readonly arrivals: number;
  readonly runningDeficit: number;
}

export interface TripMoment {
  /** In the hours that had passed, or so far. */
  readonly departures: number;
  readonly runningDeficits: ReadonlyMap<number, number>;
  /** None of them has lapsed, since the moment lies within the day. */
  readonly alerts: readonly Alert[];
}

export interface StockTotals {
  /** The days that have readings, in order. */
  readonly days: readonly StockDay[];
  readonly readingCount: number;
  /** The totals' version when a reading or an absence last came. */
  readonly version: number;
  /** Every station that has had a reading or an absence, as it now stands. In order of id. */
  readonly stations: readonly StationStock[];
  /** For each station that has had a reading, in order of id. */
  readonly service: readonly StationService[];
  /** By hour, then station. With a station's id, only that station's. */
  hoursOn(day: Day, station?: string): StockHour[];
  /** The days that have readings or absences. A late reading also moves the version of later days that it bears on. */
  readonly alertDays: readonly Pick<StockDay, "day" | "version">[];
  /** Those that were seen to end on this day, and those that were open at its end, as they stood then. */
  alertsOn(day: Day): readonly Alert[];
  /** A station's readings and absences on this day, after one time and up to another, in order. */
  entriesOn(day: Day, station: string, afterMs: number, untilMs: number): (Reading | Absence)[];
  /** Every outage, by station and then start. A part holds one station's, or none. */
  outages(): Iterable<readonly Alert[]>;
  /** The stock as it stood at this time, with everything later left out. Use it before the totals change again. */
  at(atMs: number): StockMoment;
}

export interface StockDay {
  readonly day: Day;
  readonly version: number;
  readonly newestMs: number;
}

export interface StationStock {
  readonly station: string;
  /** The last one. Null for a station that has been silent from the start. */
  readonly reading: Reading | null;
  readonly absent: Absence["reason"] | null;
}

/** A station's stock at an hour's last reading. */
export interface StockHour {
  readonly station: string;
  readonly startMs: number;
  readonly readingMs: number;
  readonly bikes: number;
  readonly freeDocks: number | null;
  readonly state: StockState;
  readonly runningDeficit: number;
  readonly version: number;
}

export interface StationService {
  readonly station: string;
  /** The gaps of up to three hours between its readings, summed. */
  readonly observedMs: number;
  /** By kind of outage. */
  readonly minutes: Partial<Record<AlertKind, number>>;
  readonly outages: Partial<Record<AlertKind, number>>;
}

export interface StockMoment {
  readonly stations: ReadonlyMap<string, StationStock>;
  /** Of a station with this reading, on this day. Null if it has no reading on that day by then. */
  runningDeficit(reading: Reading, day: Day): number | null;
  /** What was forecast at a station's last reading. Empty for a closed station. */
  forecasts(reading: Reading): Forecast[];
  /** The alerts that were open, as they stood then, and those that had ended since `sinceMs`. */
  alertsSince(sinceMs: number): Alert[];
}

export interface AlertChange {
  /** As it now stands, or as it last stood. */
  readonly alert: Alert;
  /** Late data made it vanish, as when its start moved. */
  readonly withdrawn: boolean;
}

export type KeptRejection = Rejection & { readonly version: number };

export interface RejectionSummary {
  readonly count: number;
  readonly byKind: Readonly<Record<Rejection["what"], number>>;
  readonly commonestReasons: readonly { readonly reason: string; readonly count: number }[];
  readonly first: Rejection | null;
}
