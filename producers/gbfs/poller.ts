import { entry } from "../../common/collections.ts";
import { counted } from "../../common/safe-text.ts";
import { Calendar, MINUTE_MS } from "../../domain/calendar.ts";
import type { Trouble } from "../../domain/vitals.ts";
import { FeedFiles } from "./feed-files.ts";
import type { Envelope } from "./read/documents.ts";
import { FeedReader, type FeedRow } from "./read/feed-reader.ts";
import type { PollContext } from "./schedule.ts";

/** A single failed poll is normal. */
const FAILURES_UNTIL_DOWN = 3;
/** Three times the age that the specification allows. */
const FROZEN_AFTER_MS = 15 * MINUTE_MS;

interface PolledFeed {
  readonly timeZone: string;
  /** The ids that choose among the systems of a manifest. */
  readonly wanted: readonly string[];
  /** The stations that were in the feed when an earlier watcher last read it. */
  readonly present: Iterable<string>;
}

/** Follows one feed. It keeps no timer: the caller polls, then waits `pauseMs`. */
export class Poller {
  readonly #calendar: Calendar;
  readonly #files: FeedFiles;
  readonly #reader: FeedReader;
  #listed: ReadonlySet<string> | null = null;
  #allRejected: string | null = null;
  #wasOld = false;
  #wasFrozen = false;

  constructor(
    { timeZone, wanted, present }: PolledFeed,
    private readonly context: PollContext,
  ) {
    this.#calendar = new Calendar(timeZone);
    this.#files = new FeedFiles(wanted, context);
    this.#reader = new FeedReader(this.#calendar, present);
  }

  get pauseMs(): number {
    return this.#files.schedule.pauseMs;
  }

  /** Why the feed gives nothing current, or null. The words stay the same for as long as the cause does. */
  get trouble(): Trouble | null {
    const { failures, label } = this.#files.schedule;
    // If the feed has not answered since we started, it counts as down after the first failure.
    if (failures && (failures.count >= FAILURES_UNTIL_DOWN || !this.#listed)) {
      const { sinceMs, reason } = failures;
      const detail = `${label}: ${reason}`;
      const text = `The feed has been down since ${this.#timeText(sinceMs)}. Could not read ${detail}.`;
      return { kind: "feed_down", sinceMs, detail, text };
    }
    const detail = this.#allRejected;
    if (detail) return { kind: "feed_unreadable", detail, text: `No station in ${label} can be read: ${detail}.` };
    return this.#frozen();
  }

  /** The changes since the last poll. Station rows come before readings. */
  async poll(stop: AbortSignal): Promise<FeedRow[]> {
    const [files, reader] = [this.#files, this.#reader];
    await files.find(stop);
    // These come first because they decide what the counts in the status mean.
    const [stations] = await Promise.all([
      files.fetch("station_information", (file, label) => reader.information(file, label), stop),
      files.fetch("vehicle_types", (file) => reader.vehicleTypes(file), stop),
    ]);
    const stock = await files.fetch("station_status", (file, label) => this.#stockIn(file, label), stop);
    const rows = [...(stations ?? []), ...(stock ?? [])];
    this.#warnOfRejections(rows);
    return rows;
  }

  #stockIn(file: Envelope, label: string): FeedRow[] {
    const { log, nowMs } = this.context;
    const { rows, listed, isOld, allRejected } = this.#reader.status(file, label, nowMs());
    // A new station should not wait an hour for its name.
    if ([...listed].some((id) => this.#listed?.has(id) === false)) this.#files.expire("station_information");
    if (isOld && !this.#wasOld) log.warn(`${label} went back in time. It is ignored until it catches up.`);
    const frozen = this.#frozen();
    if (frozen && !this.#wasFrozen) log.warn(frozen.text);
    if (!frozen && this.#wasFrozen) log.info("The feed is current again.");
    [this.#listed, this.#allRejected, this.#wasOld, this.#wasFrozen] = [listed, allRejected, isOld, frozen !== null];
    return rows;
  }

  #frozen(): Trouble | null {
    const { timeMs } = this.#reader;
    if (timeMs === null || this.context.nowMs() - timeMs <= FROZEN_AFTER_MS) return null;
    const text = `The feed is frozen: its newest data is from ${this.#timeText(timeMs)}.`;
    return { kind: "feed_frozen", sinceMs: timeMs, text };
  }

  #warnOfRejections(rows: readonly FeedRow[]): void {
    const faults = new Map<string, { count: number }>();
    for (const row of rows) {
      if (row.kind === "rejection") entry(faults, `${row.file}: ${row.reason}`, () => ({ count: 0 })).count++;
    }
    for (const [fault, { count }] of faults)
      this.context.log.warn(`Rejected ${counted(count, "station")} in ${fault}.`);
  }

  #timeText(timeMs: number): string {
    return this.#calendar.minuteText(timeMs).slice(0, 16).replace("T", " ");
  }
}
