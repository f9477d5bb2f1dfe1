import { setImmediate as breathe } from "node:timers/promises";
import CRC32 from "crc-32";
import type { Alert, AlertKind } from "../../domain/alert.ts";
import type { Written } from "../../kafka/offsets.ts";
import { Outbox, type Topic } from "../../kafka/outbox.ts";
import { rejection } from "../../schemas/events.ts";
import { inPresentSchema } from "../../schemas/output-schemas.ts";
import { alertKey, resultKey } from "../../schemas/outputs.ts";
import type { PaneFollower } from "../../state/panes/pane-follower.ts";
import { alertRecords, alertResult, resultsSince, voidedResults } from "../results.ts";
import { TopicContents } from "./contents.ts";
import type { Outlet } from "./outlets.ts";

/** What a topic sink needs of Kafka. */
export interface OutputAccess {
  readonly outlet: Outlet;
  /** For each partition of the outlet's topics, the last batch that was sent or read. */
  readonly written: readonly Written[];
  /** Takes over an earlier sink's last batches. Returns false, and takes none, if a topic has lost one of them. */
  goOnFrom(written: readonly Written[]): Promise<boolean>;
  /** Visits a topic's records from the batches in `written` on, or else from its start. */
  read(topic: Topic, visit: (key: string, value: Buffer | null) => void): Promise<void>;
  send(outbox: Outbox): Promise<void>;
  /** Throws `LostTail` if a topic has lost some of what was sent. `send` may throw it too. */
  checkHeld(): Promise<void>;
  /** Commits the offsets of the panes. Only Kafka's own tools read them, to show the sink's lag. */
  commit(offsets: readonly number[]): Promise<void>;
}

/** The state after the last complete publication. The store keeps it. */
interface Publication {
  /** The version of the totals. */
  readonly version: number;
  readonly schemaIds: string | undefined;
  readonly written: readonly Written[];
}

const MOST_UNSENT = 30_000;

/**
 * Publishes the totals to one outlet, in three steps:
 *
 * 1. Find out what the topics hold. If the store names a publication whose last batches are still there, only the
 *    alerts after it are read. Otherwise every topic is read, so that no key is sent that is right already.
 * 2. Send what has changed since, and a tombstone for each key that the totals lack. A crash here leaves some keys
 *    newer than others. That is safe, because the next sink starts at step 1.
 * 3. Note the publication for the store's next checkpoint, and return to step 2.
 */
export class TopicSink {
  #published: Publication | undefined;
  /** What step 1 has read, by topic. The first publication uses it up. */
  readonly #read = new Map<Topic, TopicContents>();
  #outbox = new Outbox();
  /** How many rejections came from each file and line. A line can have many, as when a JSON array is on one line. */
  readonly #places = new Map<string, number>();
  /** The version of the totals up to which the rejections are counted in `#places`. */
  #placesVersion = 0;
  /** How many of the voided hours this sink has dealt with. */
  #voidedHours = 0;

  private constructor(
    private readonly access: OutputAccess,
    private readonly follower: PaneFollower,
  ) {
    this.#published = follower.totals.bookmarks.keep(access.outlet.bookmark, () => this.#published);
  }

  /** Does step 1. The follower must catch up afterwards, so that the totals are not behind what was read. */
  static async resume(access: OutputAccess, follower: PaneFollower): Promise<TopicSink> {
    const sink = new TopicSink(access, follower);
    const { schemaIds, alerts, results, rejected } = access.outlet;
    const last = sink.#published;
    if (!last || last.schemaIds !== schemaIds || !(await access.goOnFrom(last.written))) sink.#published = undefined;
    for (const topic of sink.#published ? [alerts] : [alerts, ...results, ...(rejected ? [rejected] : [])]) {
      const contents = new TopicContents();
      await access.read(topic, (key, value) =>
        contents.set(key, value && sink.#digestOf(topic, inPresentSchema(value))),
      );
      sink.#read.set(topic, contents);
    }
    return sink;
  }

  async publish(): Promise<void> {
    const { totals } = this.follower;
    const { outlet } = this.access;
    while (totals.workAhead()) await breathe();
    const [{ version }, { places }, since] = [totals, this.follower, this.#published?.version ?? 0];
    // Nothing may be folded while the alerts are added, or the next publication would open some of them again.
    for (const changes of totals.alertChangesSince(since)) {
      for (const { alert, withdrawn, isNew } of changes)
        this.#addAlert(this.#keyOf(alert), withdrawn ? null : alert, isNew);
    }
    // An earlier sink may have sent alerts that late data has since changed back or withdrawn.
    for (const key of this.#read.get(outlet.alerts)?.left ?? []) this.#addAlert(key, this.#alertAt(key), false);
    this.#addRejections(since);
    for (const result of voidedResults(totals, this.#voidedHours))
      this.#add(outlet.topicOf(result), resultKey(result), null);
    this.#voidedHours = totals.stock.voidedHours.length;
    for (const results of resultsSince(totals, since)) {
      for (const result of results) this.#add(outlet.topicOf(result), resultKey(result), outlet.encodeResult(result));
      await (this.#outbox.count >= MOST_UNSENT ? this.#send() : breathe());
    }
    for (const [topic, { left }] of this.#read) for (const key of left) this.#add(topic, key, null);
    this.#read.clear();
    await this.#send();
    if (version === since) return;
    this.#published = { version, schemaIds: outlet.schemaIds, written: this.access.written };
    await this.access.commit(places.map(({ offset }) => offset));
  }

  /** An alert's last byte says whether the record is its first, which is no part of its state. */
  #digestOf(topic: Topic, value: Uint8Array): number {
    return CRC32.buf(topic === this.access.outlet.alerts ? value.subarray(0, -1) : value);
  }

  /** Adds the record, unless step 1 found that the topic has it. */
  #add(topic: Topic, key: string, value: Uint8Array | null): void {
    const contents = this.#read.get(topic);
    if (contents && (contents.take(key) ?? null) === (value && this.#digestOf(topic, value))) return;
    this.#outbox.addKeyed(topic, key, value);
  }

  /** What the topic holds goes before what the totals say of an alert's being new. */
  #addAlert(key: string, alert: Alert | null, isNew: boolean): void {
    const { alerts: topic, encodeAlert } = this.access.outlet;
    const held = this.#read.get(topic)?.take(key);
    const isUntold = held === undefined ? isNew : held === null;
    if (!alert && !isUntold) this.#outbox.addKeyed(topic, key, null);
    for (const record of alert ? alertRecords(alert, isUntold, this.follower.totals.calendar) : []) {
      const value = encodeAlert(record);
      if (held !== this.#digestOf(topic, value)) this.#outbox.addKeyed(topic, key, value);
    }
  }

  #alertAt(key: string): Alert | null {
    const [, station = "", kind = "", opened = ""] = /^(.*)\/(\w+)\/([^/]+)$/s.exec(key) ?? [];
    const startMs = Date.parse(opened);
    const alert = Number.isNaN(startMs) ? null : this.follower.totals.findAlert(station, kind as AlertKind, startMs);
    return alert && this.#keyOf(alert) === key ? alert : null;
  }

  #keyOf(alert: Alert): string {
    return alertKey(alertResult(alert, this.follower.totals.calendar));
  }

  #addRejections(since: number): void {
    const { totals } = this.follower;
    const topic = this.access.outlet.rejected;
    if (!topic) return;
    for (const some of totals.rejectionsSince(this.#placesVersion)) {
      for (const rejected of some) {
        const place = `${rejected.file}:${rejected.line}`;
        const nth = (this.#places.get(place) ?? 0) + 1;
        this.#places.set(place, nth);
        if (rejected.version > since)
          this.#add(topic, nth === 1 ? place : `${place}#${nth}`, rejection.encode(rejected));
      }
    }
    this.#placesVersion = totals.version;
  }

  async #send(): Promise<void> {
    const full = this.#outbox;
    this.#outbox = new Outbox();
    await this.access.send(full);
  }
}
