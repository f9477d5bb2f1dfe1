import { randomUUID } from "node:crypto";
import { grouped } from "../../common/safe-text.ts";
import { task } from "../../common/tasks.ts";
import { MINUTE_MS } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { isOfTrip, type OpenRow, rejected, type TripRow } from "../../domain/row.ts";
import { stationIdOf } from "../../domain/station.ts";
import { refuseFinerWindows } from "../../domain/window.ts";
import { type Batch, type Batches, liveBatch } from "../batches.ts";
import { MOST_STATIONS } from "../input/limits.ts";
import type { TakenRow } from "../replay/intake.ts";
import { Copies } from "./copies.ts";
import { OpenTrips } from "./open-trips.ts";
import { type Found, type LiveSource, type Position, QUIET, SIMULATED, SINCE, USER_KEY } from "./step.ts";
import { digestOfId, TripIds } from "./trip-ids.ts";

/** Each batch costs a commit, so rows are collected while the source has more, up to these limits. */
const MOST_BATCH_ROWS = 10_000;
const LONGEST_BATCH_MS = 250;

export interface FollowOptions {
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

/**
 * Turns a live source into batches, drops its duplicates, and pairs its open trips with their ends. The
 * publisher must commit the changes of `position`
 * together with each batch. Ticks have the time of the wall clock. There is a tick at least once a minute, so that
 * hours end even while the source is quiet.
 */
export function follow(source: LiveSource, position: Position, options: FollowOptions = {}): Batches {
  const { keptFromMs = -Infinity, isNew = true, windows, nowMs = Date.now } = options;
  if (isNew && !position.get(USER_KEY)) position.set(USER_KEY, randomUUID());
  if (!position.get(SINCE)) position.set(SINCE, Date.now());
  return (publish) =>
    task<Batch>(async (signal, emit) => {
      const ids = new TripIds(position);
      const copies = new Copies(ids, position);
      const openTrips = new OpenTrips(position, nowMs);
      const stations = new StationLimit(position);
      let held = { rows: [] as TakenRow[], duplicates: 0, file: "" };
      let tickMs = -Infinity;
      let fitsHours = false;

      /** Returns why the row is rejected, if it is. `digest` is that of its id. */
      const takeTrip = (row: TripRow | OpenRow, digest: string | null, isCopied: boolean): string | null => {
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
      };
      const take = ({ file, line, rows, simulated, isHourly, idDigest }: Found, isCopied: boolean) => {
        const trip = rows.find(isOfTrip);
        const reject = (reason: string) => held.rows.push(rejected({ what: "trip", file, line, reason }));
        held.file = file;
        if (trip && isHourly && !fitsHours) {
          refuseFinerWindows(windows, file);
          fitsHours = true;
        }
        if (trip && position.get(SIMULATED) === undefined) position.set(SIMULATED, isNew && simulated);
        if (trip && simulated !== position.get(SIMULATED)) {
          // A stray simulated trip must not stop a real watcher. A real trip must not be lost, so it does stop it.
          if (simulated) return void reject("the trip is simulated, and the earlier ones are real");
          const message = `${file}, line ${line}: the trip is real, and the earlier ones are simulated; use another --out or --name.`;
          throw new BicistreamError("INPUT_MIXED", message);
        }
        if (trip && !stations.admits(trip)) return void reject(TOO_MANY_STATIONS);
        for (const row of rows) {
          // A station row takes its time from its trip. That is done here, because the trip may be dropped.
          if (row.kind === "station") held.rows.push(trip ? { timeMs: trip.startMs, ...row } : row);
          else if (!isOfTrip(row)) held.rows.push(row);
        }
        const fault = trip && takeTrip(trip, trip.id === null ? null : (idDigest ?? digestOfId(trip.id)), isCopied);
        if (fault) reject(fault);
      };
      const send = async () => {
        signal.throwIfAborted();
        tickMs = nowMs();
        const batch = liveBatch(held.rows, { ...held, streamMs: tickMs });
        held = { rows: [], duplicates: 0, file: "" };
        await publish(batch);
        emit(batch);
      };

      for await (const step of source.steps(position, signal)) {
        signal.throwIfAborted();
        const copied = copies.duplicatesIn(step ?? []);
        for (const found of step ?? []) take(found, copied.has(found));
        const count = held.rows.length + held.duplicates;
        const isDue = step === QUIET || count >= MOST_BATCH_ROWS || nowMs() - tickMs >= LONGEST_BATCH_MS;
        const isNewMinute = Math.floor(nowMs() / MINUTE_MS) !== Math.floor(tickMs / MINUTE_MS);
        if (count > 0 || position.hasChanges ? isDue : isNewMinute) await send();
      }
      await send();
    });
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
