import type { Writable } from "node:stream";
import { asyncScheduler, interval, merge, type Observable, type Subscription, tap, throttleTime } from "rxjs";
import { flowsIn, strongestFlows } from "../analyses/tables/strongest-flows.ts";
import type { Log } from "../common/log.ts";
import { DEFAULT_LEVELS } from "../domain/alert.ts";
import { BicistreamError } from "../domain/errors.ts";
import type { Pace, Steering } from "../domain/event.ts";
import { NO_FILTERS } from "../domain/filters.ts";
import { systemOf } from "../domain/settings.ts";
import type { Vitals } from "../domain/vitals.ts";
import { DEFAULT_TIME_ZONE } from "../domain/zone.ts";
import type { Totals } from "../state/totals.ts";
import type { FleetView } from "../vans/live/protocol.ts";
import { type Clock, EMPTY_VIEW, type Events, PING_MS, type View } from "./protocol.ts";
import { Board } from "./view/board.ts";
import { spansOf } from "./view/timeline.ts";

/** Short enough to show every tick of a paced replay at once, and long enough not to slow a replay at full speed. */
const THROTTLE_MS = 100;
/** We also refresh on a timer, because readings grow old and trouble comes and goes without a change in the totals. */
const GLANCE_MS = 1000;
/** The longest delay before the view shows that a live station has become stale. */
const AGEING_MS = 5000;

export interface PresenterOptions {
  /** Emits the same totals after every change, and nothing until the pipeline has begun. */
  readonly totals: Observable<Totals>;
  /** Gives null while there is no replay to steer. */
  readonly steering: () => Steering | null;
  /** A URL template for the street background. */
  readonly tiles: string | null;
  readonly vans?: { view(): FleetView } | undefined;
  readonly vitals: Vitals;
  readonly log: Log;
}

/**
 * Follows the totals, and computes one view for all open pages. With no page open, it only learns from new readings.
 */
export class Presenter {
  readonly #broadcast = new Broadcast();
  readonly #subscription: Subscription;
  #board: Board | null = null;
  #catchingUp: NodeJS.Immediate | undefined;
  #shown: { board: Board; basis: string; view: View } | null = null;

  constructor(private readonly options: PresenterOptions) {
    const changes = options.totals.pipe(
      tap((totals) => {
        if (this.#board?.totals !== totals) this.#board = new Board(totals);
      }),
      throttleTime(THROTTLE_MS, asyncScheduler, { leading: true, trailing: true }),
    );
    this.#subscription = merge(changes, interval(GLANCE_MS)).subscribe({
      next: () => this.#refreshSafely(),
      error: (error: unknown) => options.log.debug({ err: error }, "The dashboard's source failed."),
    });
  }

  /** Null until the pipeline has begun. */
  get board(): Board | null {
    return this.#board;
  }

  get clock(): Clock {
    return clockOf(this.#board, this.options.steering()?.pace ?? null, this.options.vitals);
  }

  get clientCount(): number {
    return this.#broadcast.clientCount;
  }

  welcome(client: Writable): void {
    this.#publish();
    this.#broadcast.add(client);
  }

  refresh(): void {
    clearImmediate(this.#catchingUp);
    if (this.#board?.catchUp()) this.#catchingUp = setImmediate(() => this.#refreshSafely());
    else if (this.clientCount > 0) this.#publish();
  }

  stop(): void {
    this.#subscription.unsubscribe();
    clearImmediate(this.#catchingUp);
  }

  /** Ignores a failure of the store. The stage that writes to the store fails too, and tells the user why. */
  #refreshSafely(): void {
    try {
      this.refresh();
    } catch (error) {
      if (!(error instanceof BicistreamError)) throw error;
    }
  }

  #publish(): void {
    const { tiles, vans } = this.options;
    const { board, clock } = this;
    const { calendar, levels = DEFAULT_LEVELS, simulated = false, outlines = [] } = board?.totals ?? {};
    const system = board && systemOf(board.totals.settings);
    const filters = board?.totals.settings.filters ?? NO_FILTERS;
    const flows = board ? flowsIn(board.totals.table(strongestFlows)) : [];
    const events: Events = {
      setup: { timeZone: calendar?.timeZone ?? DEFAULT_TIME_ZONE, system, levels, filters, simulated, tiles },
      ...(vans && { vans: vans.view() }),
      stations: board?.stations ?? [],
      ...(outlines.length > 0 && { outlines }),
      ...(flows.length > 0 && { flows }),
      view: board && clock.nowMs !== null ? this.#viewAt(board, clock.nowMs) : EMPTY_VIEW,
      clock,
    };
    this.#broadcast.publish({ ...events, ping: Math.floor(Date.now() / PING_MS) });
  }

  #viewAt(board: Board, nowMs: number): View {
    const basis = basisOf(board, nowMs).join();
    if (this.#shown?.board !== board || this.#shown.basis !== basis) {
      this.#shown = { board, basis, view: board.viewAt(nowMs) };
    }
    return this.#shown.view;
  }
}

/** What a view depends on. A live feed's ticks raise the totals' version, but may bring no news. */
function basisOf({ totals, stations }: Board, nowMs: number): number[] {
  const { clock, stock, trips, version } = totals;
  if (!clock.live) return [version, nowMs];
  return [trips.days.length > 0 ? version : stock.version, stations.length, Math.floor(Date.now() / AGEING_MS)];
}

/** If there are pace controls, speed and pause come from them, because the next tick may be a second away. */
function clockOf(board: Board | null, pace: Pace | null, { trouble, setbacks }: Vitals): Clock {
  const nowMs = board?.nowMs ?? null;
  const tick = board?.totals.clock.now ?? null;
  const speed = pace ? pace.speed : tick?.speed;
  return {
    phase: !tick ? "waiting" : tick.replay === null ? "live" : tick.ended ? "ended" : "replay",
    nowMs,
    progress: tick?.progress ?? null,
    speed: speed && Number.isFinite(speed) ? speed : null,
    paused: pace ? pace.paused : tick?.speed === 0,
    steerable: pace !== null && !tick?.ended,
    spans: board && nowMs !== null ? spansOf(board.totals, nowMs) : [],
    trouble: trouble?.text ?? null,
    cause: trouble,
    setbacks,
  };
}

/**
 * Sends server-sent events, where only the latest event of each name matters. An event is encoded once for all clients.
 * A slow client gets nothing until its buffer drains, and then only the latest events, so no queue forms.
 */
export class Broadcast {
  readonly #latest = new Map<string, { value: unknown; bytes: Buffer }>();
  /** What each client was last sent, by name. */
  readonly #clients = new Map<Writable, Map<string, Buffer>>();

  get clientCount(): number {
    return this.#clients.size;
  }

  add(client: Writable): void {
    this.#clients.set(client, new Map());
    client.on("drain", () => this.#update(client)).on("close", () => this.#clients.delete(client));
    this.#update(client);
  }

  /** Sends each event that differs from the last one of its name, in the order in which the names first appeared. */
  publish(events: object): void {
    for (const [name, value] of Object.entries(events)) {
      const latest = this.#latest.get(name);
      if (latest?.value === value) continue;
      const bytes = Buffer.from(`event: ${name}\ndata: ${JSON.stringify(value)}\n\n`);
      this.#latest.set(name, { value, bytes: latest?.bytes.equals(bytes) ? latest.bytes : bytes });
    }
    for (const client of this.#clients.keys()) this.#update(client);
  }

  #update(client: Writable): void {
    const sent = this.#clients.get(client);
    if (!sent || client.writableNeedDrain) return;
    for (const [name, { bytes }] of this.#latest) {
      if (sent.get(name) !== bytes) client.write(bytes);
      sent.set(name, bytes);
    }
  }
}
