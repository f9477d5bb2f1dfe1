import { createHash } from "node:crypto";
import { setImmediate as breathe } from "node:timers/promises";
import { sum } from "../../common/collections.ts";
import type { PanePlace } from "../../control/proof/pane-spans.ts";
import type { Alert, AlertKind } from "../../domain/alert.ts";
import { Outbox } from "../../kafka/outbox.ts";
import { rejection } from "../../schemas/events.ts";
import { alertKey, resultKey } from "../../schemas/outputs.ts";
import type { PaneFollower } from "../../state/panes/pane-follower.ts";
import { alertResult, resultsSince, voidedResults } from "../results.ts";
import type { Outlet } from "./outlets.ts";

/** What a topic sink needs of Kafka. Offsets are those of the panes, by partition. */
export interface OutputAccess {
  readonly outlet: Outlet;
  send(outbox: Outbox): Promise<void>;
  /** Throws `LostTail` if a topic has lost some of what was sent. `send` may throw it too. */
  checkHeld(): Promise<void>;
  /** The committed places. Every offset is 0 if a topic has lost records that were read or sent before the commit. */
  committed(): Promise<CommittedPlace[]>;
  commit(places: readonly (CommittedPlace & Pick<PanePlace, "mark">)[]): Promise<void>;
  /** Visits the records of the alerts' topic from this offset on. */
  readAlerts(from: number, visit: AlertVisitor): Promise<void>;
  alertsEnd(): Promise<number>;
}

export interface CommittedPlace {
  readonly offset: number;
  /** A digest of what the fold held there. A later fold may hold less, if a batch has been damaged since. */
  readonly held: string;
}

export const NOTHING_COMMITTED: CommittedPlace = { offset: 0, held: "" };

const heldAt = ({ coverage }: PanePlace) =>
  createHash("sha256").update(JSON.stringify(coverage)).digest("hex").slice(0, 16);

export type AlertVisitor = (key: string, value: Buffer | null) => void;

/** The state after the last complete publication. The store keeps it. */
interface Publication {
  /** The version of the totals. */
  readonly version: number;
  readonly offsets: readonly number[];
  readonly alertsEnd: number;
}

const MOST_UNSENT = 30_000;

/**
 * Publishes the totals to one outlet, in three steps:
 *
 * 1. Find the version that was published last, either in the store or by folding up to the committed offsets. A crash
 *    here changes nothing.
 * 2. Send what changed after that version. A crash here leaves some keys newer than others. That is safe, because
 *    sending a key again only overwrites it.
 * 3. Commit the offsets, and return to step 2. The offsets only save the next sink from sending everything again. The
 *    commit includes the marks of the last batches read and written. If the next sink cannot find one of those batches,
 *    it sends everything.
 */
export class TopicSink {
  #published: Publication | undefined;
  #outbox = new Outbox();
  /** The versions of the totals that the topics reflect, and up to which the rejections are counted in `#places`. */
  readonly #versions = { results: 0, alerts: 0, rejections: 0 };
  /** How many rejections came from each file and line. A line can have many, as when a JSON array is on one line. */
  readonly #places = new Map<string, number>();
  #alertsEnd = 0;
  /** How many of the voided hours this sink has dealt with. */
  #voidedHours = 0;

  private constructor(
    private readonly access: OutputAccess,
    private readonly follower: PaneFollower,
  ) {
    this.#published = follower.totals.bookmarks.keep(access.outlet.bookmark, () => this.#published);
  }

  /** Takes a follower that has read nothing yet. Makes it catch up, and corrects the alerts of each outlet. */
  static async resume(accesses: readonly OutputAccess[], follower: PaneFollower): Promise<TopicSink[]> {
    const found = await Promise.all(
      accesses.map(async (access) => ({ sink: new TopicSink(access, follower), committed: await access.committed() })),
    );
    // An outlet that was off for a while is behind the others. It goes first, because a fold cannot go backwards.
    const reach = ({ committed }: (typeof found)[number]) => sum(committed, ({ offset }) => offset);
    for (const { sink, committed } of found.toSorted((a, b) => reach(a) - reach(b))) await sink.#findVersion(committed);
    await follower.catchUp();
    for (const { sink } of found) await sink.#mendAlerts(sink.#published ?? { version: 0, offsets: [], alertsEnd: 0 });
    return found.map(({ sink }) => sink);
  }

  async #findVersion(committed: readonly CommittedPlace[]): Promise<void> {
    const { follower } = this;
    if (this.#published?.offsets.some((offset, partition) => offset > (committed[partition]?.offset ?? 0))) {
      this.#published = undefined;
    }
    if (follower.isFresh) {
      await follower.catchUp(committed.map(({ offset }) => offset));
      const isAsPublished = follower.places.every((place, partition) => heldAt(place) === committed[partition]?.held);
      if (isAsPublished) this.#versions.results = follower.totals.version;
    } else this.#versions.results = this.#published?.version ?? 0;
  }

  async publish(): Promise<void> {
    const { totals } = this.follower;
    const { outlet } = this.access;
    while (totals.workAhead()) await breathe();
    const [{ version }, { places }, since] = [totals, this.follower, this.#versions];
    this.#addRejections();
    for (const result of voidedResults(totals, this.#voidedHours))
      this.#outbox.addKeyed(outlet.topicOf(result), resultKey(result), null);
    this.#voidedHours = totals.stock.voidedHours.length;
    let hasAlerts = false;
    for (const changes of totals.alertChangesSince(since.alerts)) {
      for (const { alert, withdrawn } of changes) this.#addAlert(this.#keyOf(alert), withdrawn ? null : alert);
      hasAlerts ||= changes.length > 0;
      await this.#sendIfFull();
    }
    for (const results of resultsSince(totals, since.results)) {
      for (const result of results)
        this.#outbox.addKeyed(outlet.topicOf(result), resultKey(result), outlet.encodeResult(result));
      await this.#sendIfFull();
    }
    await this.#send();
    if (version === since.results && this.#published) return;
    since.results = since.alerts = version;
    await this.access.commit(places.map((place) => ({ offset: place.offset, mark: place.mark, held: heldAt(place) })));
    if (hasAlerts) this.#alertsEnd = await this.access.alertsEnd();
    this.#published = { version, offsets: places.map(({ offset }) => offset), alertsEnd: this.#alertsEnd };
  }

  /**
   * An earlier sink may have sent alerts after the last publication that we know of, and late data may since have
   * changed or withdrawn them. Versions cannot tell which alerts these are, so we read that part of the topic and
   * compare. Nothing is folded meanwhile.
   */
  async #mendAlerts({ version, alertsEnd }: Publication): Promise<void> {
    const { totals } = this.follower;
    while (totals.workAhead()) await breathe();
    const isRight = new Map<string, boolean>();
    await this.access.readAlerts(alertsEnd, (key, value) => {
      const alert = this.#alertAt(key);
      isRight.set(key, alert && value ? value.equals(this.#encode(alert)) : !alert && !value);
    });
    for (const [key, right] of isRight) if (!right) this.#addAlert(key, this.#alertAt(key));
    for (const changes of totals.alertChangesSince(version)) {
      for (const { alert, withdrawn } of changes) {
        const key = this.#keyOf(alert);
        if (!isRight.has(key) && !(withdrawn && alertsEnd === 0)) this.#addAlert(key, withdrawn ? null : alert);
      }
      await this.#sendIfFull();
    }
    await this.#send();
    this.#versions.alerts = totals.version;
    this.#alertsEnd = await this.access.alertsEnd();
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

  #encode(alert: Alert): Uint8Array {
    return this.access.outlet.encodeAlert(alertResult(alert, this.follower.totals.calendar));
  }

  #addAlert(key: string, alert: Alert | null): void {
    this.#outbox.addKeyed(this.access.outlet.alerts, key, alert && this.#encode(alert));
  }

  #addRejections(): void {
    const { totals } = this.follower;
    const topic = this.access.outlet.rejected;
    if (!topic) return;
    for (const some of totals.rejectionsSince(this.#versions.rejections)) {
      for (const rejected of some) {
        const place = `${rejected.file}:${rejected.line}`;
        const nth = (this.#places.get(place) ?? 0) + 1;
        this.#places.set(place, nth);
        if (rejected.version <= this.#versions.results) continue;
        this.#outbox.addKeyed(topic, nth === 1 ? place : `${place}#${nth}`, rejection.encode(rejected));
      }
    }
    this.#versions.rejections = totals.version;
  }

  async #sendIfFull(): Promise<void> {
    if (this.#outbox.count >= MOST_UNSENT) await this.#send();
  }

  async #send(): Promise<void> {
    const full = this.#outbox;
    this.#outbox = new Outbox();
    await this.access.send(full);
  }
}
