/**
 * Remembers a watcher's open trips until they end. They are in its position, so they commit with their facts, and a
 * watcher that takes over on another machine has them too.
 */
import { sum } from "../../common/collections.ts";
import { grouped } from "../../common/safe-text.ts";
import { DAY_MS } from "../../domain/calendar.ts";
import type { Opened } from "../../domain/event.ts";
import { type Beginning, contradictionOf, type OpenRow, type TripRow } from "../../domain/row.ts";
import { type StationId, stationIdOf, stationKey } from "../../domain/station.ts";
import type { Position } from "./step.ts";

/** The number is the version of the stored format. */
const PAGES = "open/1/";
const FORGOTTEN_UNTIL = "open-forgotten-until";
const MOST_OPEN = 100_000;
const LEAST_KEPT_MS = 62 * DAY_MS;

const FULL = `the trip has no end, and a watcher may hold at most ${grouped(MOST_OPEN)} open trips`;
const FORGOTTEN = "the trip starts no later than an open trip that the watcher has forgotten, so it may count already";

/** It holds neither the id nor the rider. A station's key could differ in the next process, so it has the id. */
interface Remembered extends Opened, Omit<Beginning, "origin"> {
  readonly origin: StationId;
  /** When the watcher read it. */
  readonly readMs: number;
}

/** The trips whose ids' digests begin with the same two characters. A commit writes each page that has changed. */
type Page = Readonly<Record<string, Remembered>>;
const pageOf = (digest: string) => PAGES + digest.slice(0, 2);

export class OpenTrips {
  #count: number;
  #sweptMs = -Infinity;

  constructor(
    private readonly position: Position,
    private readonly nowMs: () => number,
    private readonly most = MOST_OPEN,
  ) {
    this.#count = sum(position.startingWith<Page>(PAGES), ([, page]) => Object.keys(page).length);
  }

  /** Why a row must be rejected, or null. `digest` is that of its id, which no ended trip may have. */
  faultOf(digest: string, row: TripRow | OpenRow): string | null {
    const open = this.#find(digest);
    if (open) return contradictionOf({ ...open, origin: stationKey(open.origin) }, row);
    if (row.startMs <= (this.position.get<number>(FORGOTTEN_UNTIL) ?? -Infinity)) return FORGOTTEN;
    return row.kind === "open" && !this.#hasRoom() ? FULL : null;
  }

  /** Returns whether the trip is new. */
  open(digest: string, { startMs, repeatedStartMs, origin, user, userType, ageRange }: OpenRow): boolean {
    if (this.#find(digest)) return false;
    const trip: Remembered = {
      startMs,
      repeatedStartMs,
      origin: stationIdOf(origin),
      userType,
      ageRange,
      hasUser: user !== null,
      readMs: this.nowMs(),
    };
    this.position.set(pageOf(digest), { ...this.position.get<Page>(pageOf(digest)), [digest]: trip });
    this.#count++;
    return true;
  }

  /** Returns what its opening said, or null if the trip was not open. */
  end(digest: string): Opened | null {
    const open = this.#find(digest);
    if (!open) return null;
    this.#remove(pageOf(digest), (trip) => trip === open);
    return { userType: open.userType, ageRange: open.ageRange, hasUser: open.hasUser };
  }

  #find(digest: string): Remembered | undefined {
    return this.#count === 0 ? undefined : this.position.get<Page>(pageOf(digest))?.[digest];
  }

  /**
   * Trips are forgotten only to make room, and only old ones. Their ends could not be told from new trips, so every
   * trip that starts no later is rejected from then on. A rejected opening costs less: its trip counts when it ends.
   */
  #hasRoom(): boolean {
    const { position } = this;
    if (this.#count < this.most || this.nowMs() - this.#sweptMs < DAY_MS) return this.#count < this.most;
    this.#sweptMs = this.nowMs();
    // A start that was mistyped into the future must not have every trip until then rejected.
    const isOld = ({ readMs, startMs }: Remembered) => Math.max(readMs, startMs) < this.#sweptMs - LEAST_KEPT_MS;
    for (const [name] of position.startingWith(PAGES)) {
      for (const { startMs, repeatedStartMs } of this.#remove(name, isOld)) {
        // Starts are compared to the second.
        const untilMs = (repeatedStartMs ?? startMs) + 999;
        position.set(FORGOTTEN_UNTIL, Math.max(untilMs, position.get<number>(FORGOTTEN_UNTIL) ?? untilMs));
      }
    }
    return this.#count < this.most;
  }

  #remove(name: string, goes: (trip: Remembered) => boolean): Remembered[] {
    const all = Object.entries(this.position.get<Page>(name) ?? {});
    const gone = all.map(([, trip]) => trip).filter(goes);
    const kept = all.filter(([, trip]) => !goes(trip));
    if (gone.length > 0) this.position.set(name, kept.length > 0 ? Object.fromEntries(kept) : null);
    this.#count -= gone.length;
    return gone;
  }
}
