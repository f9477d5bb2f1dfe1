import type { Alert, AlertKind } from "../../domain/alert.ts";
import type { Topic } from "../../kafka/outbox.ts";
import { rejection } from "../../schemas/events.ts";
import { type AlertRecord, alertKey, type Result, resultKey } from "../../schemas/outputs.ts";
import type { Totals } from "../../state/totals.ts";
import { alertRecords, alertResult, resultsSince, voidedResults } from "../results.ts";
import type { Draft } from "./draft.ts";
import type { Records } from "./topic-sink.ts";

export interface ResultTopics {
  readonly results: readonly Topic[];
  readonly alerts: Topic;
  readonly rejected: Topic | null;
  topicOf(result: Result): Topic;
  encodeResult(result: Result): Uint8Array;
  encodeAlert(alert: AlertRecord): Uint8Array;
}

/** The records of the alerts, the rejections, and the stations' hours and days. */
export class ResultRecords implements Records {
  /** How many rejections came from each file and line. A line can have many, as when a JSON array is on one line. */
  readonly #places = new Map<string, number>();
  /** The version of the totals up to which the rejections are counted in `#places`. */
  #placesVersion = 0;
  /** How many of the voided hours have been dealt with. */
  #voidedHours = 0;

  constructor(
    private readonly topics: ResultTopics,
    private readonly totals: Totals,
    private readonly draft: Draft,
  ) {}

  *addChanges(since: number): Generator<void> {
    const { totals, draft } = this;
    const { alerts, results, rejected, topicOf, encodeResult } = this.topics;
    // Nothing may be folded while the alerts are added, or the next publication would open some of them again.
    for (const changes of totals.alertChangesSince(since)) {
      for (const { alert, withdrawn, isNew } of changes)
        this.#addAlert(this.#keyOf(alert), withdrawn ? null : alert, isNew);
    }
    // An earlier sink may have sent alerts that late data has since changed back or withdrawn.
    const told = draft.found.get(alerts.name);
    for (const key of told?.dates.flatMap((date) => told.keysOn(date)) ?? [])
      this.#addAlert(key, this.#alertAt(key), false);
    if (rejected) this.#addRejections(rejected, since);
    for (const result of voidedResults(totals, this.#voidedHours))
      draft.addIfChanged(topicOf(result), resultKey(result), null);
    this.#voidedHours = totals.stock.voidedHours.length;
    for (const day of resultsSince(totals, since)) {
      for (const result of day) draft.addIfChanged(topicOf(result), resultKey(result), encodeResult(result));
      yield;
    }
    for (const topic of [...results, ...(rejected ? [rejected] : [])]) yield* draft.removeLeft(topic);
  }

  /** What the topic holds goes before what the totals say of an alert's being new. */
  #addAlert(key: string, alert: Alert | null, isNew: boolean): void {
    const { alerts: topic, encodeAlert } = this.topics;
    const held = this.draft.found.get(topic.name)?.take(key);
    const isUntold = held === undefined ? isNew : held === null;
    if (!alert && !isUntold) this.draft.add(topic, key, null);
    for (const record of alert ? alertRecords(alert, isUntold, this.totals.calendar) : []) {
      const value = encodeAlert(record);
      // The last byte says whether the record is the alert's first, which is no part of its state.
      if (!held?.subarray(0, -1).equals(value.subarray(0, -1))) this.draft.add(topic, key, value);
    }
  }

  #alertAt(key: string): Alert | null {
    const [, station = "", kind = "", opened = ""] = /^(.*)\/(\w+)\/([^/]+)$/s.exec(key) ?? [];
    const startMs = Date.parse(opened);
    const alert = Number.isNaN(startMs) ? null : this.totals.findAlert(station, kind as AlertKind, startMs);
    return alert && this.#keyOf(alert) === key ? alert : null;
  }

  #keyOf(alert: Alert): string {
    return alertKey(alertResult(alert, this.totals.calendar));
  }

  #addRejections(topic: Topic, since: number): void {
    for (const some of this.totals.rejectionsSince(this.#placesVersion)) {
      for (const rejected of some) {
        const place = `${rejected.file}:${rejected.line}`;
        const nth = (this.#places.get(place) ?? 0) + 1;
        this.#places.set(place, nth);
        if (rejected.version > since)
          this.draft.addIfChanged(topic, nth === 1 ? place : `${place}#${nth}`, rejection.encode(rejected));
      }
    }
    this.#placesVersion = this.totals.version;
  }
}
