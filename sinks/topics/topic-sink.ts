import type { Pipeline } from "../../control/pipeline.ts";
import type { PanePlace } from "../../control/proof/pane-spans.ts";
import { Outbox } from "../../kafka/outbox.ts";
import { rejection } from "../../schemas/events.ts";
import { alertSchema, stationWindowSchema, stockHourSchema } from "../../schemas/output-schemas.ts";
import { alertKey, type Result, resultKey } from "../../schemas/outputs.ts";
import { AlertChanges } from "../../state/alert-changes.ts";
import { alertResult, resultsSince } from "../../state/results.ts";
import type { PaneFollower } from "./pane-follower.ts";

/** What a topic sink needs of Kafka. Offsets are those of the panes, by partition. */
export interface OutputAccess {
  readonly topics: Pick<Pipeline, "results" | "alerts" | "rejected">;
  send(outbox: Outbox): Promise<void>;
  /** Throws `LostTail` if a topic has lost some of what was sent. So may `send`. */
  checkHeld(): Promise<void>;
  /** All 0 if a topic has lost what was read or sent by then. */
  committed(): Promise<number[]>;
  commit(places: readonly Pick<PanePlace, "offset" | "mark">[]): Promise<void>;
  /** Each key's last value in `NAME.alerts`, without the deleted ones. */
  storedAlerts(): Promise<Map<string, Buffer>>;
}

const MOST_UNSENT = 30_000;

const encodeResult = (result: Result) =>
  result.size === "stock_hour" ? stockHourSchema.encode(result) : stationWindowSchema.encode(result);

/**
 * Publishes the totals to `NAME.results`, `NAME.alerts` and `NAME.rejected`. The order, and what a crash after each
 * step leaves:
 *
 * 1. Fold the panes up to the committed offsets, and then to their end. Nothing.
 * 2. Send what changed after those offsets. Some keys newer than others; a repeat only overwrites.
 * 3. Commit the offsets, which merely save a successor from sending it again. With them go the marks of the last
 *    batches read and written, and a successor that misses one sends everything. Go on at 2.
 */
export class TopicSink {
  readonly #alertChanges = new AlertChanges();
  #rejectionsSeen = 0;
  /** How many rejections came from each file and line. A JSON array can be all on one. */
  readonly #places = new Map<string, number>();

  private constructor(
    private readonly access: OutputAccess,
    private readonly follower: PaneFollower,
    /** The version of the totals that the results and rejections in the topics reflect. */
    private publishedVersion: number,
    /** What `NAME.alerts` held at the start, until the first `publish` has set it right. */
    private readonly storedAlerts: Map<string, Buffer>,
  ) {}

  /** Takes a follower that has read nothing yet, and leaves it caught up. */
  static async resume(access: OutputAccess, follower: PaneFollower): Promise<TopicSink> {
    const [storedAlerts] = await Promise.all([
      access.storedAlerts(),
      access.committed().then((offsets) => follower.catchUp(offsets)),
    ]);
    const sink = new TopicSink(access, follower, follower.totals.version, storedAlerts);
    await follower.catchUp();
    return sink;
  }

  async publish(): Promise<void> {
    const { totals, places } = this.follower;
    const { version } = totals;
    let outbox = new Outbox();
    this.#addAlerts(outbox);
    this.#addRejections(outbox);
    for (const results of resultsSince(totals, this.publishedVersion)) {
      for (const result of results)
        outbox.addKeyed(this.access.topics.results, resultKey(result), encodeResult(result));
      if (outbox.count < MOST_UNSENT) continue;
      await this.access.send(outbox);
      outbox = new Outbox();
    }
    await this.access.send(outbox);
    if (version === this.publishedVersion) return;
    this.publishedVersion = version;
    await this.access.commit(places);
  }

  /** Offsets cannot tell which keys vanished while no sink ran, so the first call compares with the topic itself. */
  #addAlerts(outbox: Outbox): void {
    const { totals } = this.follower;
    const { alerts } = this.access.topics;
    for (const { before, after } of this.#alertChanges.take(totals)) {
      const result = alertResult((after ?? before)!, totals.calendar);
      const key = alertKey(result);
      const value = after && alertSchema.encode(result);
      if (!value || !this.storedAlerts.get(key)?.equals(value)) outbox.addKeyed(alerts, key, value);
      this.storedAlerts.delete(key);
    }
    for (const key of this.storedAlerts.keys()) outbox.addKeyed(alerts, key, null);
    this.storedAlerts.clear();
  }

  #addRejections(outbox: Outbox): void {
    const { rejections } = this.follower.totals;
    for (const rejected of rejections.slice(this.#rejectionsSeen)) {
      const place = `${rejected.file}:${rejected.line}`;
      const nth = (this.#places.get(place) ?? 0) + 1;
      this.#places.set(place, nth);
      if (rejected.version <= this.publishedVersion) continue;
      outbox.addKeyed(this.access.topics.rejected, nth === 1 ? place : `${place}#${nth}`, rejection.encode(rejected));
    }
    this.#rejectionsSeen = rejections.length;
  }
}
