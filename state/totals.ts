/**
 * Everything that sinks, the dashboard and the API may ask of the state. `fold.ts` implements it.
 *
 * Every change is stamped with `version`, so a reader finds what is new by remembering one number. An answer is either
 * a copy or is never changed afterwards. A question about one day may load that day from disk. A question about the
 * whole history is answered in parts, and each part is read on demand. Callers should let other work run between parts.
 */
import type { Counts } from "../analyses/analysis.ts";
import type { Alert, AlertKind, AlertLevels } from "../domain/alert.ts";
import type { Calendar, Day } from "../domain/calendar.ts";
import type { Tick } from "../domain/event.ts";
import type { Emission, Flow } from "../domain/pane.ts";
import type { Ledger } from "../domain/results.ts";
import type { Rejection } from "../domain/row.ts";
import type { ServiceLevels } from "../domain/service.ts";
import type { Choices, Settings } from "../domain/settings.ts";
import type { DistrictOutline, Stations } from "../domain/station.ts";
import type { Absence, Reading, StockState } from "../domain/stock.ts";
import type { ReplayNotes } from "../domain/warning.ts";
import type { ChosenWindow } from "../domain/window.ts";
import type { Forecast } from "../forecast/forecaster.ts";

export interface Totals extends Counts {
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
  /**
   * The stations as the catalogue and the stream describe them. It is the same map object until a description comes.
   */
  readonly stations: Stations;
  /** The district outlines from the catalogue, if it has any. */
  readonly outlines: readonly DistrictOutline[];
  readonly trips: TripTotals;
  readonly windows: WindowTotals;
  readonly stock: StockTotals;
  readonly rejections: RejectionSummary;
  readonly openAlerts: readonly Alert[];
  readonly bookmarks: Bookmarks;
  /** The service report's figures. The generator may yield many times before it returns, so that other work can run. */
  serviceLevels(): Generator<void, ServiceLevels>;
  /** In the order of their arrival. */
  rejectionsSince(version: number): Iterable<readonly KeptRejection[]>;
  alertChangesSince(version: number): Iterable<readonly AlertChange[]>;
  /** The alert as it now stands, or null if there is no such alert. */
  findAlert(station: string, kind: AlertKind, startMs: number): Alert | null;
  /**
   * Does a small part of the work that the next question would otherwise do all at once. Returns whether more work is
   * left. If a time is given, the work includes learning for the forecasts at that time.
   */
  workAhead(forecastsAtMs?: number): boolean;
}

/** The extra operations for the code that feeds panes into the totals. */
export interface PaneFold extends Totals {
  simulated: boolean;
  /** Adds an emission, unless its offset is not above the last offset that was folded for its partition. */
  fold(emission: Emission): void;
  /** Counts a record in the panes topic that we could not decode, so that it shows in the rejected list. */
  reject(rejection: Rejection): void;
  /** Passes on the facts about replays that no pane holds. Each call must list all replays. */
  noteReplays(replays: readonly ReplayNotes[]): void;
  /** Applies other levels or another catalogue to all days. */
  choose(choices: Choices): void;
  /** Saves the whole state, with the bookmarks, in one transaction. It does nothing if the store is temporary. */
  checkpoint(): void;
}

export interface StreamProgress {
  /** Whether all partitions have reached the same time. Through Kafka, a tick reaches them one after another. */
  readonly isLevel: boolean;
  /** The newest tick of the partition that is furthest behind, or null before the first. */
  readonly now: Tick | null;
  /**
   * Every partition has reached this time, and all that they counted before it is folded. Null until each has had a tick.
   */
  readonly watermarkMs: number | null;
  /** Whether the stream comes from a live source and not from a replay. */
  readonly live: boolean;
  /** Whether there was at least one replay, and every replay has arrived completely. */
  readonly complete: boolean;
  hasEnded(replay: string): boolean;
}

/** Lets a reader save its place in the same transaction as the state. The place must be serialisable as JSON. */
export interface Bookmarks {
  /**
   * Returns the place that was saved under this name before the restart, if any. From now on each commit saves
   * `place()`. For a large place that may be a few minutes old, pass `inJournal: false`, and only checkpoints will save
   * it.
   */
  keep<Place>(name: string, place: () => Place, options?: { readonly inJournal: boolean }): Place | undefined;
}

export interface TripTotals {
  /** The days that have movements, in order. */
  readonly days: readonly TripDaySummary[];
  /** Earlier days were dropped. */
  readonly keptFromMs: number;
  /** The deficit over all days of every station that appears in a trip. */
  readonly deficits: ReadonlyMap<number, number>;
  /** By hour, then station. */
  hoursOn(day: Day): [startMs: number, flows: FlowTotal[]][];
  stationDays(day: Day): StationDay[];
  /** The day's `deficit` and `surplus` alerts, early ones too, by start and then station. */
  alertsOn(day: Day): readonly Alert[];
  /** The early alerts whose hour ended below the level. They are withdrawn, but people are told of them as `cleared`. */
  recoveredOn(day: Day): readonly Alert[];
  findRecovered(alert: Pick<Alert, "station" | "kind" | "startMs">): Alert | undefined;
  /** The day as it was at this time. `soFar` includes the hour in progress in the counts. */
  at(day: Day, atMs: number, soFar?: boolean): TripMoment;
  /** One station's hours that had passed by this time, including the hours with no movement. */
  stationHours(station: number, day: Day, atMs: number, soFar?: boolean): RunningHour[];
}

export interface TripDaySummary {
  readonly day: Day;
  readonly version: number;
  /** For each hour that has a movement, in no particular order. */
  readonly departures: readonly (readonly [startMs: number, count: number])[];
  /** False until the day's windows have closed. */
  readonly hasStationDays: boolean;
  /** Whether its starts are known to the minute. Only then can an hour in progress show a true running deficit. */
  readonly isTimed?: boolean;
}

export interface FlowTotal extends Readonly<Flow> {
  readonly version: number;
}

export interface StationDay extends FlowTotal, WindowRow {}

export interface RunningHour {
  readonly startMs: number;
  readonly departures: number;
  readonly arrivals: number;
  readonly runningDeficit: number;
}

export interface TripMoment {
  /** The departures in the hours that had passed. With `soFar`, the hour in progress is included. */
  readonly departures: number;
  readonly runningDeficits: ReadonlyMap<number, number>;
  /** No alert here has lapsed, because the moment is within the day. */
  readonly alerts: readonly Alert[];
  /** As `recoveredOn` gives them. */
  readonly recovered: readonly Alert[];
}

/** The chosen windows. One that ends after the watermark has what was counted so far. */
export interface WindowTotals {
  readonly chosen: readonly ChosenWindow[];
  /** The local dates on which one of its rows starts, in order. */
  daysOf(window: ChosenWindow): readonly { readonly day: Day; readonly version: number }[];
  /** By start and then station. Given a version, it has only the rows that have changed since. */
  on(window: ChosenWindow, day: Day, since?: number): Iterable<[startMs: number, rows: WindowRow[]]>;
  ofStation(window: ChosenWindow, station: number, day: Day): Iterable<[startMs: number, row: WindowRow]>;
  at(window: ChosenWindow, startMs: number): WindowRow[];
  /** The first start that is given. It is `-Infinity`, unless the window was added to a history that had trips. */
  countedFromMs(window: ChosenWindow): number;
  /** False for a window that holds a movement from before it was chosen. Such a one has no rows. */
  isCounted(window: ChosenWindow, startMs: number): boolean;
}

export interface WindowRow extends Readonly<Flow> {
  /** Null when there are departures but none has a user code. */
  readonly uniqueUsers: number | null;
}

export interface StockTotals {
  /** The days that have readings, in order. */
  readonly days: readonly StockDay[];
  readonly readingCount: number;
  /** The fold's version when the last reading or absence arrived. */
  readonly version: number;
  /** Every station that has had a reading or an absence, as it now stands. In order of id. */
  readonly stations: readonly StationStock[];
  /** For each station that has had a reading, in order of id. */
  readonly service: readonly StationService[];
  /** Ordered by hour and then station. If `station` is given, it returns only that station's hours. */
  hoursOn(day: Day, station?: string): StockHour[];
  /** The hours that held a reading which was removed, because it was dated in the future. Oldest removal first. */
  readonly voidedHours: readonly (readonly [station: string, startMs: number])[];
  /** The days that have readings or absences. A late reading also raises the version of later days that it affects. */
  readonly alertDays: readonly Pick<StockDay, "day" | "version">[];
  /** The alerts that were seen to end on this day, and the alerts that were open at its end, as they were then. */
  alertsOn(day: Day): readonly Alert[];
  /** A station's readings and absences on this day, after `afterMs` and up to `untilMs`, in order. */
  entriesOn(day: Day, station: string, afterMs: number, untilMs: number): (Reading | Absence)[];
  /** Every outage, by station and then start. Each part holds one station's outages, or is empty. */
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
  /** The last reading. Null for a station that has been silent from the start. */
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
  /** By kind of outage, their summed length and their number. */
  readonly outageMs: Partial<Record<AlertKind, number>>;
  readonly outages: Partial<Record<AlertKind, number>>;
}

export interface StockMoment {
  readonly stations: ReadonlyMap<string, StationStock>;
  /** The running deficit on this day of the station with this reading. Null if it has no reading on that day yet. */
  runningDeficit(reading: Reading, day: Day): number | null;
  /** What was forecast at a station's last reading. Empty for a closed station. */
  forecasts(reading: Reading): Forecast[];
  /** The alerts that were open at that moment, as they were then, and the alerts that had ended since `sinceMs`. */
  alertsSince(sinceMs: number): Alert[];
}

export interface AlertChange {
  /** The alert's current state, or its last state if it was withdrawn. */
  readonly alert: Alert;
  /** Whether the alert no longer exists because of late data, for example because its start moved. */
  readonly withdrawn: boolean;
  /** Whether the alert did not exist at the version that the reader gave. */
  readonly isNew: boolean;
}

export type KeptRejection = Rejection & { readonly version: number };

export interface RejectionSummary {
  readonly count: number;
  readonly byKind: Readonly<Record<Rejection["what"], number>>;
  readonly commonestReasons: readonly { readonly reason: string; readonly count: number }[];
  readonly first: Rejection | null;
}
