import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { BicistreamError } from "../domain/errors.ts";
import { mayBeCompacted } from "./admin.ts";
import { BatchReader, type KafkaRecord } from "./batch-reader.ts";
import type { KafkaClient } from "./client.ts";
import { DamagedBatch, endOfDamage, soundBatches } from "./damage.ts";
import { kafkaCode } from "./failures.ts";
import { type Fetched, fetchPartition } from "./fetch.ts";
import { Link } from "./link.ts";
import { endOffset, type Isolation, LostTail, type Mark, partitionsOf, startOffset } from "./offsets.ts";
import type { Topic } from "./outbox.ts";

const MOST_FETCH_BYTES = 2 * 2 ** 20;
const LEAST_FETCH_BYTES = 2 ** 14;
const LONGEST_WAIT_MS = 5000;
/** Damage may come from the network, so we fetch once after each of these pauses before we report it. */
const DAMAGE_PAUSES_MS = [0, 100, 400];

/** Reads one partition in order. It fetches only when it is asked, so a slow consumer slows the reading. */
export class PartitionReader {
  /** The offset after the last record or marker read. */
  position: number;
  /** The end of the readable records at the time of the last fetch. */
  end = 0;
  /** The last batch read. If you resume from a stored position, set its mark too, and the first fetch checks it. */
  mark: Mark | null = null;
  #leaderEpoch: number | undefined;
  /** Where the last batch read ended. It differs from `position` once that is set from outside. */
  #batchEnd = 0;
  /** The broker refuses a reply that would exceed a quota, instead of shortening it. We must then ask for less. */
  #allowedBytes = MOST_FETCH_BYTES;

  constructor(
    private readonly link: Link,
    readonly topic: string,
    readonly partition: number,
    from: number,
    private readonly isolation: Isolation = "committed",
  ) {
    this.position = from;
  }

  /**
   * Returns the next records. The list is empty if the wait ended, or if only markers and aborted records came. Throws
   * `DamagedBatch` once every record before the damage has been returned, and `LostTail` if the log no longer holds
   * what was read.
   */
  async next(waitMs?: number, mostBytes?: number): Promise<KafkaRecord[]> {
    return (await this.nextBatches(waitMs, mostBytes)).flatMap((records) => [...records]);
  }

  /** Like `next`, but cheaper for many records. Each batch can be iterated only once. */
  async nextBatches(waitMs = LONGEST_WAIT_MS, mostBytes = MOST_FETCH_BYTES): Promise<Iterable<KafkaRecord>[]> {
    const { aborted, batches, endOffset } = await this.#fetchSound(waitMs, mostBytes);
    // A log loses its tail only when its leader changes or restarts, and later batches then have another epoch.
    if (batches.length === 0 || batches[0]?.leaderEpoch !== this.#leaderEpoch) await this.#checkMark();
    const found: Iterable<KafkaRecord>[] = [];
    const aborting = new Set<string>();
    aborted.sort((a, b) => b.firstOffset - a.firstOffset);
    for (const batch of batches) {
      while (aborted.length > 0 && aborted.at(-1)!.firstOffset < batch.nextOffset)
        aborting.add(aborted.pop()!.producerId);
      if (batch.isMarker) aborting.delete(batch.producerId);
      else if (!batch.transactional || (this.isolation === "committed" && !aborting.has(batch.producerId))) {
        found.push(batch.records(this.position));
      }
      this.position = this.#batchEnd = batch.nextOffset;
    }
    const last = batches.at(-1);
    if (last) [this.mark, this.#leaderEpoch] = [{ offset: last.baseOffset, stamp: last.stamp }, last.leaderEpoch];
    this.end = Math.max(endOffset, this.position);
    return found;
  }

  /** Reads up to the end that the partition has now. */
  async *toEnd(): AsyncGenerator<KafkaRecord[]> {
    const end = await endOffset(this.link, this.topic, this.partition, this.isolation);
    while (this.position < end) yield await this.next();
  }

  async #checkMark(): Promise<void> {
    const { link, topic, partition, mark } = this;
    if (mark && !(await holds(link, topic, partition, mark))) throw new LostTail(topic, partition);
  }

  async #fetchSound(waitMs: number, mostBytes: number): Promise<Fetched & { batches: BatchReader[] }> {
    const { link, topic, partition, position, isolation } = this;
    for (const pauseMs of DAMAGE_PAUSES_MS) {
      if (pauseMs > 0) await sleep(pauseMs);
      const fetched = await this.#fetch(position, isolation, pauseMs > 0 ? 0 : waitMs, mostBytes);
      const batches = await this.#check(fetched, position);
      if (batches.length > 0 || this.#isRightlyEmpty(fetched)) return { ...fetched, batches };
      link.client.log.debug(`Offset ${position} of ${topic}, partition ${partition}, came damaged.`);
    }
    // If the log lost its tail and reused the offsets, nothing is damaged: our position is just inside a new batch.
    await this.#checkMark();
    const canRead = async (offset: number) =>
      (await this.#check(await this.#fetch(offset, "untransacted", 0, MOST_FETCH_BYTES), offset)).length > 0;
    const end = await endOffset(link, topic, partition, "untransacted");
    throw new DamagedBatch(topic, partition, position, await endOfDamage(position, end, canRead));
  }

  #check({ bytes, highWatermark }: Fetched, position: number): Promise<BatchReader[]> {
    const mayHaveGaps = () => mayBeCompacted(this.link, this.topic);
    return soundBatches(bytes, { position, isBetweenBatches: position === this.#batchEnd, highWatermark, mayHaveGaps });
  }

  /** Whether there was really nothing to read. A damaged length or base offset can also make a broker send nothing. */
  #isRightlyEmpty({ isCorrupt, bytes, endOffset }: Fetched): boolean {
    return !isCorrupt && bytes.length === 0 && this.position >= endOffset;
  }

  /** Retries while we are throttled, so that throttling is never mistaken for an empty reply. */
  async #fetch(position: number, isolation: Isolation, waitMs: number, wantedBytes: number): Promise<Fetched> {
    const { link, topic, partition } = this;
    try {
      for (;;) {
        const mostBytes = Math.min(wantedBytes, this.#allowedBytes);
        const fetched = await fetchPartition(link, { topic, partition, position, isolation, waitMs, mostBytes });
        const allowedBytes = fetched ? 2 * this.#allowedBytes : this.#allowedBytes / 8;
        this.#allowedBytes = Math.max(LEAST_FETCH_BYTES, Math.min(allowedBytes, MOST_FETCH_BYTES));
        if (fetched) return fetched;
      }
    } catch (cause) {
      if (kafkaCode(cause) !== "OFFSET_OUT_OF_RANGE") throw cause;
      if (position >= (await startOffset(link, topic, partition))) throw new LostTail(topic, partition, { cause });
      const message =
        `Records from offset ${position} of ${topic}, partition ${partition}, are gone (lost to retention, or deleted), ` +
        'so results could no longer be exact; use "bicistream reset" and replay again.';
      throw new BicistreamError("PIPELINE_DAMAGED", message, { cause });
    }
  }
}

/** True if the log still holds this batch, or if only retention or compaction has removed it. */
async function holds(link: Link, topic: string, partition: number, { offset, stamp }: Mark): Promise<boolean> {
  for (;;) {
    if ((await endOffset(link, topic, partition, "untransacted")) <= offset) return false;
    const wanted = { topic, partition, position: offset, isolation: "untransacted", waitMs: 0, mostBytes: 1 } as const;
    const fetched = await fetchPartition(link, wanted).catch((error: unknown) => {
      if (kafkaCode(error) !== "OFFSET_OUT_OF_RANGE") throw error;
      return "out of range" as const;
    });
    if (fetched === "out of range") return offset < (await startOffset(link, topic, partition));
    // The fetch was throttled, or a new leader has not caught up yet.
    if (fetched === null || (!fetched.isCorrupt && fetched.highWatermark <= offset)) continue;
    const [batch] = BatchReader.split(fetched.bytes);
    return batch !== undefined && (batch.baseOffset > offset || (batch.baseOffset === offset && batch.stamp === stamp));
  }
}

export interface TopicReadOptions {
  /** Keeps waiting for more, until the signal aborts. */
  readonly follow: boolean;
  readonly signal: AbortSignal;
}

/** Passes every record of a topic to `handle`, each partition in order. It waits for each call. */
export async function visitTopic(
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

export type LogReader = Pick<PartitionReader, "nextBatches" | "position" | "end" | "mark">;

/** One partition, as the stages need it. It is an interface so that a simulation can lose and repeat records. */
export interface PartitionLog {
  readonly topic: string;
  readonly partition: number;
  /** The reader throws `LostTail` if the log loses the marked batch, or anything that the reader has read since. */
  reader(from: number, mark: Mark | null): LogReader;
  /** The log's first offset. It is above 0 once retention has dropped records. */
  start(): Promise<number>;
  end(isolation: Isolation): Promise<number>;
  holds(mark: Mark | null): Promise<boolean>;
}

export const partitionLog = (link: Link, topic: string, partition: number): PartitionLog => ({
  topic,
  partition,
  reader: (from, mark) => Object.assign(new PartitionReader(link, topic, partition, from), { mark }),
  start: () => startOffset(link, topic, partition),
  end: (isolation) => endOffset(link, topic, partition, isolation),
  holds: async (mark) => mark === null || holds(link, topic, partition, mark),
});
