import { setMaxListeners } from "node:events";
import type { KafkaRecord } from "./batch-reader.ts";
import type { KafkaClient } from "./client.ts";
import { Link } from "./link.ts";
import { partitionsOf, startOffset } from "./offsets.ts";
import type { Topic } from "./outbox.ts";
import { PartitionReader } from "./partition-reader.ts";

export interface TopicReadOptions {
  /** Keeps waiting for more, until the signal aborts. */
  readonly follow: boolean;
  readonly signal: AbortSignal;
}

/** Passes every record of a topic to `handle`, each partition in order. It waits for each call. */
export async function readTopic(
  client: KafkaClient,
  topic: Topic,
  { follow, signal }: TopicReadOptions,
  handle: (records: KafkaRecord[], partition: number) => void | Promise<void>,
): Promise<void> {
  setMaxListeners(0, signal);
  const links = partitionsOf(topic).map(() => new Link(client, signal));
  const read = async (link: Link, partition: number) => {
    const reader = new PartitionReader(link, topic.name, partition, await startOffset(link, topic.name, partition));
    for await (const records of reader.toEnd()) await handle(records, partition);
    while (follow) await handle(await reader.next(), partition);
  };
  try {
    await Promise.all(links.map(read));
  } finally {
    for (const link of links) link.close();
  }
}
