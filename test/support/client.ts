/** Our own Kafka client, in the test's process. */
import { randomUUID } from "node:crypto";
import { createRequire } from "node:module";
import { vi } from "vitest";
import { ensureTopics } from "../../kafka/admin.ts";
import { KafkaClient } from "../../kafka/client.ts";
import { Link } from "../../kafka/link.ts";
import { Outbox } from "../../kafka/outbox.ts";
import { PartitionReader } from "../../kafka/partition-reader.ts";

/** It has a client id of its own, and keeps what it warns of. */
export function testLink(brokers: string, options = {}) {
  const warnings: string[] = [];
  const log = { debug() {}, info() {}, error() {}, warn: (...parts) => warnings.push(parts.at(-1)) };
  const client = new KafkaClient({ brokers: brokers.split(","), ...options }, log);
  client.config.clientId = `test-${randomUUID()}`;
  return Object.assign(new Link(client), { warnings });
}

/** A new topic of one partition, whose values are text. */
export async function textTopic(link: Link, { name = `test-${randomUUID()}`, compacted = false } = {}) {
  const topic = { name, partitions: 1, compacted };
  await ensureTopics(link, [topic]);
  const holding = (values: string | string[], key = Buffer.from("key")) =>
    [values].flat().reduce((outbox, value) => outbox.add(name, 0, key, Buffer.from(value)), new Outbox());
  const read = async (isolation = undefined) => {
    const values: string[] = [];
    for await (const records of new PartitionReader(link, name, 0, 0, isolation).toEnd())
      values.push(...records.map(({ value }) => String(value)));
    return values;
  };
  return { ...topic, holding, read };
}

const queue = createRequire(import.meta.url)("kafkajs/src/network/requestQueue").prototype;

/** Simulates a bad network for the next reply of one API, such as `Fetch`. Returning null drops the connection. */
export function spoilNextReply(apiName: string, spoil: (payload: Buffer) => Buffer | null) {
  const deliver = queue.fulfillRequest;
  const spy = vi.spyOn(queue, "fulfillRequest").mockImplementation(function (reply) {
    if (this.inflight.get(reply.correlationId)?.entry.apiName !== apiName) return deliver.call(this, reply);
    spy.mockRestore();
    const payload = spoil(reply.payload);
    if (payload) return deliver.call(this, { ...reply, payload });
    this.rejectAll(Object.assign(new Error("Closed connection"), { name: "KafkaJSConnectionError", retriable: true }));
  });
}
