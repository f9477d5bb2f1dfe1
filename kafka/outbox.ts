import { entry } from "../common/collections.ts";
import { BatchWriter, type Headers } from "./batch-writer.ts";

export interface Topic {
  readonly name: string;
  readonly partitions: number;
  /** If true, the real topic may have more than `partitions` partitions. The extra ones stay empty. */
  readonly mayHaveSpare?: boolean;
}

/** Records to be sent together, already in their batches. Keys and values are copied as they are added. */
export class Outbox {
  /** By topic, then partition. */
  readonly batches = new Map<string, Map<number, BatchWriter[]>>();
  count = 0;

  get bytes(): number {
    let bytes = 0;
    for (const partitions of this.batches.values())
      for (const batches of partitions.values()) for (const batch of batches) bytes += batch.bytes;
    return bytes;
  }

  add(topic: string, partition: number, key: Uint8Array, value: Uint8Array | null, headers?: Headers): this {
    const batches = entry(entry(this.batches, topic, noPartitions), partition, noBatches);
    while (!batches[batches.length - 1]?.add(key, value, headers)) batches.push(new BatchWriter());
    this.count++;
    return this;
  }

  /** Makes the partition part of a transaction, even if no record is sent to it. */
  include(topic: string, partition: number): this {
    entry(entry(this.batches, topic, noPartitions), partition, noBatches);
    return this;
  }
}

const noPartitions = () => new Map<number, BatchWriter[]>();
const noBatches = (): BatchWriter[] => [];

const MIX = 0x5bd1e995;

/** Where Java's default partitioner puts this key. kafkajs's murmur2 gives the same, but slowly, in BigInts. */
export function partitionFor(key: Buffer, partitions: number): number {
  const { length } = key;
  let hash = 0x9747b28c ^ length;
  let at = 0;
  for (; at + 4 <= length; at += 4) {
    const word = Math.imul(key.readInt32LE(at), MIX);
    hash = Math.imul(hash, MIX) ^ Math.imul(word ^ (word >>> 24), MIX);
  }
  if (at < length) hash = Math.imul(hash ^ key.readUIntLE(at, length - at), MIX);
  hash = Math.imul(hash ^ (hash >>> 13), MIX);
  return ((hash ^ (hash >>> 15)) & 0x7fffffff) % partitions;
}
