import { entry } from "../common/maps.ts";
import { BatchWriter, type Headers } from "./batch-writer.ts";
import { partitionFor } from "./partitioner.ts";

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

  /** Adds a record to the partition that its key hashes to. A null value is a tombstone. */
  addKeyed(topic: Topic, key: string, value: Uint8Array | null, headers?: Headers): this {
    const bytes = Buffer.from(key);
    return this.add(topic.name, partitionFor(bytes, topic.partitions), bytes, value, headers);
  }
}

const noPartitions = () => new Map<number, BatchWriter[]>();
const noBatches = (): BatchWriter[] => [];
