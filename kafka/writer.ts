import { kafkaCode } from "./failures.ts";
import { Encoder, type Producer, protocol } from "./internals.ts";
import type { Link } from "./link.ts";
import type { Outbox } from "./outbox.ts";
import { sendWithTail } from "./requests.ts";

const PRODUCE = protocol<unknown>("produce/v7");
const ALL_REPLICAS = -1;
const REPLICATION_TIMEOUT_MS = 15_000;

/**
 * An idempotent producer. Each request holds one batch for one partition, and a partition's next batch waits for the
 * reply. A repeat after a lost reply or a leader's move therefore has the same sequence number, and is written once.
 */
export class Writer {
  readonly #link: Link;
  readonly #producer: Producer;
  readonly #sequences = new Map<string, number>();

  constructor(link: Link, producer: Producer) {
    this.#link = link;
    this.#producer = producer;
  }

  /** One that writes outside transactions. */
  static async open(link: Link): Promise<Writer> {
    const request = { transactionalId: null, transactionTimeout: 0 };
    const { producerId, producerEpoch } = await link.ask("any", (broker) => broker.initProducerId(request));
    return new Writer(link, { transactionalId: null, producerId, producerEpoch });
  }

  /** Resolves when all in-sync replicas have every record. After a failure the writer is of no more use. */
  async send(outbox: Outbox): Promise<void> {
    const sending = [...outbox.batches].flatMap(([topic, partitions]) =>
      [...partitions].map(async ([partition, batches]) => {
        const key = `${topic}/${partition}`;
        for (const batch of batches) {
          const sequence = this.#sequences.get(key) ?? 0;
          this.#sequences.set(key, (sequence + batch.count) % 2 ** 31);
          await this.#produce(topic, partition, batch.seal(this.#producer, sequence));
        }
      }),
    );
    // Nothing may still be on its way when the caller acts on a failure.
    await Promise.allSettled(sending);
    await Promise.all(sending);
  }

  async #produce(topic: string, partition: number, batch: Buffer): Promise<void> {
    const encode = async () =>
      new Encoder()
        .writeString(this.#producer.transactionalId)
        .writeInt16(ALL_REPLICAS)
        .writeInt32(REPLICATION_TIMEOUT_MS)
        .writeInt32(1)
        .writeString(topic)
        .writeInt32(1)
        .writeInt32(partition)
        .writeInt32(batch.length);
    const request = { apiKey: 0, apiVersion: 7, apiName: "Produce", encode };
    await this.#link.ask({ topic, partition }, (broker) =>
      sendWithTail(broker, { request, response: PRODUCE.response }, batch).catch((error: unknown) => {
        if (kafkaCode(error) !== "DUPLICATE_SEQUENCE_NUMBER") throw error;
      }),
    );
  }
}
