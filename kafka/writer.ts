import assert from "node:assert/strict";
import { BicistreamError } from "../domain/errors.ts";
import { BatchReader } from "./batch-reader.ts";
import type { BatchWriter } from "./batch-writer.ts";
import { kafkaCode, onCluster, onTopic, onTransactionalId } from "./failures.ts";
import { Encoder, type ProducerIdentity, protocol, sendWithTail } from "./internals.ts";
import type { Link } from "./link.ts";
import { LostTail, type Written } from "./offsets.ts";
import type { Outbox } from "./outbox.ts";

const PRODUCE = protocol<{ topics: { topicName: string; partitions: { partition: number; baseOffset: string }[] }[] }>(
  "produce/v7",
);
const ALL_REPLICAS = -1;
const REPLICATION_TIMEOUT_MS = 15_000;
/** The error codes which mean that the broker no longer knows our previous batch. */
const FORGOTTEN = new Set(["OUT_OF_ORDER_SEQUENCE_NUMBER", "UNKNOWN_PRODUCER_ID"]);
const TOO_LARGE = new Set(["MESSAGE_TOO_LARGE", "RECORD_LIST_TOO_LARGE"]);

/**
 * An idempotent producer. Each request holds one batch for one partition, and a partition's next batch waits for the
 * reply. A repeat after a lost reply or a leader's move therefore has the same sequence number, and is written once.
 */
export class Writer {
  readonly #sequences = new Map<string, number>();
  readonly #written = new Map<string, Written>();
  #lastSend = Promise.resolve();

  constructor(
    private readonly link: Link,
    private readonly producer: ProducerIdentity,
  ) {}

  /** Opens a writer that uses no transactions. The right to write to any one topic is enough for this. */
  static async open(link: Link): Promise<Writer> {
    const request = { transactionalId: null, transactionTimeout: 0 };
    const needs = [onCluster("IdempotentWrite")];
    const { producerId, producerEpoch } = await link.ask("any", (broker) => broker.initProducerId(request), needs);
    return new Writer(link, { transactionalId: null, producerId, producerEpoch });
  }

  /** For each partition, the last batch written. */
  get written(): Written[] {
    return [...this.#written.values()];
  }

  /** Adopts the last batches of an earlier writer, so that this writer notices if the broker loses them. */
  goOnFrom(written: readonly Written[]): void {
    for (const last of written) this.#written.set(`${last.topic}/${last.partition}`, last);
  }

  /**
   * Resolves when all in-sync replicas have every record. Sends run one at a time, and after one fails, all later ones
   * fail too. The failed batch may have been written, and the broker would then drop a new batch with the same sequence
   * number as a repeat.
   */
  send(outbox: Outbox): Promise<void> {
    this.#lastSend = this.#lastSend.then(async () => {
      const sending = [...outbox.batches].flatMap(([topic, partitions]) =>
        [...partitions].map(async ([partition, batches]) => {
          for (const batch of batches) await this.#write(topic, partition, batch);
        }),
      );
      // Wait for every send, so that no request is still in progress when the caller handles a failure.
      await Promise.allSettled(sending);
      await Promise.all(sending);
    });
    return this.#lastSend;
  }

  /**
   * We learn a topic's size limit from refusals. That needs no extra right, and still works if the limit is lowered.
   */
  async #write(topic: string, partition: number, whole: BatchWriter): Promise<void> {
    const key = `${topic}/${partition}`;
    const { batchLimits } = this.link.client;
    const limit = () => batchLimits.get(topic) ?? Infinity;
    for (const batch of whole.cut(limit())) {
      const sequence = this.#sequences.get(key) ?? 0;
      try {
        const bytes = batch.seal(this.producer, sequence);
        this.#noteWritten(topic, partition, await this.#produce(topic, partition, bytes), bytes);
        this.#sequences.set(key, (sequence + batch.count) % 2 ** 31);
      } catch (error) {
        if (FORGOTTEN.has(kafkaCode(error) ?? "")) throw new LostTail(topic, partition, { cause: error });
        if (!TOO_LARGE.has(kafkaCode(error) ?? "")) throw error;
        if (batch.count === 1) throw recordTooLarge(topic, batch.bytes, error);
        batchLimits.set(topic, Math.min(limit(), batch.bytes / 2));
        await this.#write(topic, partition, batch);
      }
    }
  }

  /**
   * A broker that has lost all of a producer's batches accepts any sequence number. We notice the loss because the new
   * batch's offset is not above that of the previous batch.
   */
  #noteWritten(topic: string, partition: number, offset: number, bytes: Buffer): void {
    const key = `${topic}/${partition}`;
    const isLost = offset <= (this.#written.get(key)?.mark.offset ?? -1);
    // A transactional writer does not need this check, because its caller reads the records back.
    if (isLost && this.producer.transactionalId === null) throw new LostTail(topic, partition);
    for (const { stamp } of BatchReader.split(bytes))
      this.#written.set(key, { topic, partition, mark: { offset, stamp } });
  }

  /** Returns the batch's offset. */
  async #produce(topic: string, partition: number, batch: Buffer): Promise<number> {
    const { transactionalId } = this.producer;
    const encode = async () =>
      new Encoder()
        .writeString(transactionalId)
        .writeInt16(ALL_REPLICAS)
        .writeInt32(REPLICATION_TIMEOUT_MS)
        .writeInt32(1)
        .writeString(topic)
        .writeInt32(1)
        .writeInt32(partition)
        .writeInt32(batch.length);
    const exchange = { request: { apiKey: 0, apiVersion: 7, apiName: "Produce", encode }, response: PRODUCE.response };
    const needs = [onTopic("Write", topic), ...(transactionalId ? [onTransactionalId("Write", transactionalId)] : [])];
    // We do not treat DUPLICATE_SEQUENCE_NUMBER as success. A broker that has the batch answers a repeat with no error.
    const [answer] = (await this.link.ask({ topic, partition }, (b) => sendWithTail(b, exchange, batch), needs)).topics;
    // kafkajs only looks for errors, so it would accept an empty reply as an acknowledgement.
    const isOurs = answer?.topicName === topic && answer.partitions[0]?.partition === partition;
    assert(isOurs, `The reply to a batch for ${topic}, partition ${partition}, is about something else`);
    return Number(answer.partitions[0]?.baseOffset);
  }
}

const recordTooLarge = (topic: string, bytes: number, cause: unknown) =>
  new BicistreamError(
    "BROKER_REFUSED",
    `The topic ${topic} refused one record of ${bytes} bytes; raise its max.message.bytes, and run this again.`,
    { cause },
  );
