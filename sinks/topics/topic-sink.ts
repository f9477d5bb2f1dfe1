import { sinkGroup } from "../../control/names.ts";
import type { Pipeline } from "../../control/pipeline.ts";
import { Link } from "../../kafka/link.ts";
import { commitOffsets, committedOffsets } from "../../kafka/offsets.ts";
import { Outbox } from "../../kafka/outbox.ts";
import { readTopic } from "../../kafka/topic-reader.ts";
import { Writer } from "../../kafka/writer.ts";
import { rejection } from "../../schemas/events.ts";
import { alertSchema, stationWindowSchema, stockHourSchema } from "../../schemas/output-schemas.ts";
import { alertKey, type Result, resultKey } from "../../schemas/outputs.ts";
import { AlertChanges } from "../totals/alert-changes.ts";
import { alertResult, resultsSince } from "../totals/results.ts";
import type { Totals } from "../totals/totals.ts";

const MOST_UNSENT = 30_000;

const encodeResult = (result: Result) =>
  result.size === "stock_hour" ? stockHourSchema.encode(result) : stationWindowSchema.encode(result);

const asText = (bytes: Uint8Array) => Buffer.from(bytes).toString("latin1");

/**
 * Publishes the totals to `NAME.results`, `NAME.alerts` and `NAME.rejected`. Every record overwrites its key, so a
 * repeat is harmless, and the offsets that it commits only save it from publishing everything again.
 */
export class TopicSink {
  /** The version of the totals that the results and rejections in the topics reflect. */
  publishedVersion = 0;
  readonly #alertChanges = new AlertChanges();
  #rejectionsSeen = 0;
  /** How many rejections came from each file and line. A JSON array can be all on one. */
  readonly #places = new Map<string, number>();

  private constructor(
    private readonly pipeline: Pipeline,
    private readonly link: Link,
    private readonly group: string,
    private readonly writer: Writer,
    /** By partition of the panes, how far an earlier run had published. */
    readonly publishedTo: readonly number[],
    /** What `NAME.alerts` held at the start, until the first `publish` has set it right. */
    private readonly storedAlerts: Map<string, string>,
  ) {}

  /** `id` tells sinks apart, and stays the same when one is restarted. */
  static async open(pipeline: Pipeline, id: string, signal: AbortSignal): Promise<TopicSink> {
    const link = new Link(pipeline.link.client, signal);
    const group = sinkGroup(pipeline.name, id);
    const storedAlerts = new Map<string, string>();
    const [writer, committed] = await Promise.all([
      Writer.open(link),
      committedOffsets(link, group, pipeline.panes),
      pipeline.control.announce([stationWindowSchema, stockHourSchema, alertSchema, rejection]),
      readTopic(link.client, pipeline.alerts, { follow: false, signal }, (records) => {
        for (const { key, value } of records) {
          if (key !== null && value !== null) storedAlerts.set(key, asText(value));
          else if (key !== null) storedAlerts.delete(key);
        }
      }),
    ]);
    const publishedTo = committed.map((offset) => (offset?.metadata === pipeline.record.id ? offset.offset : 0));
    return new TopicSink(pipeline, link, group, writer, publishedTo, storedAlerts);
  }

  /** `foldedTo` is how far the totals reflect the panes at the moment of the call. */
  async publish(totals: Totals, foldedTo: readonly number[]): Promise<void> {
    const { version } = totals;
    let outbox = new Outbox();
    this.#addAlerts(totals, outbox);
    this.#addRejections(totals, outbox);
    for (const results of resultsSince(totals, this.publishedVersion)) {
      for (const result of results) outbox.addKeyed(this.pipeline.results, resultKey(result), encodeResult(result));
      if (outbox.count < MOST_UNSENT) continue;
      await this.writer.send(outbox);
      outbox = new Outbox();
    }
    await this.writer.send(outbox);
    if (version === this.publishedVersion) return;
    this.publishedVersion = version;
    const offsets = foldedTo.map((offset, partition) => ({ partition, offset, metadata: this.pipeline.record.id }));
    await commitOffsets(this.link, this.group, this.pipeline.panes.name, offsets);
  }

  /** Offsets cannot tell which keys vanished while no sink ran, so the first call compares with the topic itself. */
  #addAlerts(totals: Totals, outbox: Outbox): void {
    const { alerts } = this.pipeline;
    for (const { before, after } of this.#alertChanges.take(totals)) {
      const result = alertResult((after ?? before)!, totals.calendar);
      const key = alertKey(result);
      const value = after && alertSchema.encode(result);
      if (!value || this.storedAlerts.get(key) !== asText(value)) outbox.addKeyed(alerts, key, value);
      this.storedAlerts.delete(key);
    }
    for (const key of this.storedAlerts.keys()) outbox.addKeyed(alerts, key, null);
    this.storedAlerts.clear();
  }

  #addRejections({ rejections }: Totals, outbox: Outbox): void {
    for (const rejected of rejections.slice(this.#rejectionsSeen)) {
      const place = `${rejected.file}:${rejected.line}`;
      const nth = (this.#places.get(place) ?? 0) + 1;
      this.#places.set(place, nth);
      if (rejected.version <= this.publishedVersion) continue;
      outbox.addKeyed(this.pipeline.rejected, nth === 1 ? place : `${place}#${nth}`, rejection.encode(rejected));
    }
    this.#rejectionsSeen = rejections.length;
  }
}
