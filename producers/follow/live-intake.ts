import { grouped } from "../../common/safe-text.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { isOfTrip, type OpenRow, rejected, type TripRow } from "../../domain/row.ts";
import { stationIdOf } from "../../domain/station.ts";
import { refuseFinerWindows } from "../../domain/window.ts";
import { type Batch, liveBatch } from "../batches.ts";
import { MOST_STATIONS } from "../input/limits.ts";
import type { TakenRow } from "../replay/intake.ts";
import { Copies } from "./copies.ts";
import { OpenTrips } from "./open-trips.ts";
import { type Found, type Position, SIMULATED } from "./step.ts";
import { digestOfId, TripIds } from "./trip-ids.ts";

export interface LiveIntakeOptions {
  /**
   * Earlier days were dropped with their user codes, so a trip that starts before this time cannot be counted
   * correctly.
   */
  readonly keptFromMs?: number;
  /** No trip has been counted yet. */
  readonly isNew?: boolean;
  /** The names of the windows in which the trips will be counted. */
  readonly windows?: readonly string[];
  readonly nowMs?: () => number;
}

/** Collects a live source's records into a batch. It drops duplicates, and pairs open trips with their ends. */
export class LiveIntake {
  readonly #ids: TripIds;
  readonly #copies: Copies;
  readonly #openTrips: OpenTrips;
  readonly #stations: StationLimit;
  #held = { rows: [] as TakenRow[], duplicates: 0, file: "" };
  #fitsHours = false;

  constructor(
    private readonly position: Position,
    private readonly options: LiveIntakeOptions,
  ) {
    this.#ids = new TripIds(position);
    this.#copies = new Copies(this.#ids, position);
    this.#openTrips = new OpenTrips(position, options.nowMs ?? Date.now);
    this.#stations = new StationLimit(position);
  }

  /** How many rows it has taken since the last batch. */
  get count(): number {
    return this.#held.rows.length + this.#held.duplicates;
  }

  take(step: readonly Found[]): void {
    const copied = this.#copies.duplicatesIn(step);
    for (const found of step) this.#takeRecord(found, copied.has(found));
  }

  batchAt(streamMs: number): Batch {
    const batch = liveBatch(this.#held.rows, { ...this.#held, streamMs });
    this.#held = { rows: [], duplicates: 0, file: "" };
    return batch;
  }

  #takeRecord({ file, line, rows, simulated, isHourly, idDigest }: Found, isCopied: boolean): void {
    const { isNew = true, windows } = this.options;
    const [position, held] = [this.position, this.#held];
    const trip = rows.find(isOfTrip);
    const reject = (reason: string) => held.rows.push(rejected({ what: "trip", file, line, reason }));
    held.file = file;
    if (trip && isHourly && !this.#fitsHours) {
      refuseFinerWindows(windows, file);
      this.#fitsHours = true;
    }
    if (trip && position.get(SIMULATED) === undefined) position.set(SIMULATED, isNew && simulated);
    if (trip && simulated !== position.get(SIMULATED)) {
      // A stray simulated trip must not stop a real watcher. A real trip must not be lost, so it does stop it.
      if (simulated) return void reject("the trip is simulated, and the earlier ones are real");
      const message = `${file}, line ${line}: the trip is real, and the earlier ones are simulated; use another --out or --name.`;
      throw new BicistreamError("INPUT_MIXED", message);
    }
    if (trip && !this.#stations.admits(trip)) return void reject(TOO_MANY_STATIONS);
    for (const row of rows) {
      // A station row takes its time from its trip. That is done here, because the trip may be dropped.
      if (row.kind === "station") held.rows.push(trip ? { timeMs: trip.startMs, ...row } : row);
      else if (!isOfTrip(row)) held.rows.push(row);
    }
    const fault = trip && this.#takeTrip(trip, trip.id === null ? null : (idDigest ?? digestOfId(trip.id)), isCopied);
    if (fault) reject(fault);
  }

  /** Returns why the row is rejected, if it is. `digest` is that of its id. */
  #takeTrip(row: TripRow | OpenRow, digest: string | null, isCopied: boolean): string | null {
    const { keptFromMs = -Infinity } = this.options;
    const [ids, openTrips, held] = [this.#ids, this.#openTrips, this.#held];
    if (digest === null ? isCopied : ids.has(digest)) {
      if (row.kind === "trip") held.duplicates++;
      return null;
    }
    const fault = digest && openTrips.faultOf(digest, row);
    if (fault) return fault;
    if (digest && row.kind === "trip") ids.addNew(digest);
    if (row.startMs < keptFromMs) return FORGOTTEN;
    if (row.kind === "trip") {
      const opened = digest && openTrips.end(digest);
      held.rows.push(opened ? { kind: "completion", trip: row, opened } : row);
    } else if (openTrips.open(digest!, row)) held.rows.push({ kind: "opening", trip: row });
    return null;
  }
}

const FORGOTTEN = "the trip starts on a day that was dropped with forget";

const STATIONS = "station/";

const TOO_MANY_STATIONS = `the trip names a new station, and a watcher may hold at most ${grouped(MOST_STATIONS)}`;

/** Keeps a watcher to the first stations that its trips name. They are in its position, so a restart changes nothing. */
class StationLimit {
  #count: number;

  constructor(private readonly position: Position) {
    this.#count = position.startingWith(STATIONS).length;
  }

  /** Notes the trip's stations, unless that would exceed the limit. */
  admits(trip: TripRow | OpenRow): boolean {
    const { position } = this;
    const [origin, destination] = [trip.origin, trip.kind === "trip" ? trip.destination : null];
    const fresh = (origin === destination ? [origin] : [origin, destination])
      .flatMap((key) => (key === null ? [] : STATIONS + stationIdOf(key)))
      .filter((name) => position.get(name) === undefined);
    if (this.#count + fresh.length > MOST_STATIONS) return false;
    for (const name of fresh) position.set(name, true);
    this.#count += fresh.length;
    return true;
  }
}
