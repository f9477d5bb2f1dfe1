import { setTimeout as sleep } from "node:timers/promises";
import { BicistreamError } from "../domain/errors.ts";
import { BatchReader, type KafkaRecord } from "./batch-reader.ts";
import { DamagedBatch, endOfDamage, soundBatches } from "./damage.ts";
import { kafkaCode } from "./failures.ts";
import { type Fetched, fetchPartition } from "./fetch.ts";
import type { Link } from "./link.ts";
import { LostTail, type Mark } from "./marks.ts";
import { endOffset, type Isolation, startOffset } from "./offsets.ts";
import { mayBeCompacted } from "./topic-config.ts";

const MOST_FETCH_BYTES = 2 * 2 ** 20;
const LEAST_FETCH_BYTES = 2 ** 14;
const LONGEST_WAIT_MS = 5000;
/** Damage may have come from the network, so we ask again after each of these pauses before we believe it. */
const DAMAGE_PAUSES_MS = [0, 100, 400];

/** Reads one partition in order. It fetches only when it is asked, so a slow consumer slows the reading. */
export class PartitionReader {
  /** The offset after the last record or marker read. */
  position: number;
  /** How far there was to read at the last fetch. */
  end = 0;
  /** The last batch read. Set it along with a position that was stored, and the first fetch checks it. */
  mark: Mark | null = null;
  #leaderEpoch: number | undefined;
  /** Where the last batch read ended. It differs from `position` once that is set from outside. */
  #batchEnd = 0;
  /** A reply that would go over a quota is not shortened but refused, so under one we must ask for less. */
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
   * The next records. May be none: after a wait, or when only markers and aborted records came.
   * Throws `DamagedBatch` once all that stands before the damage has been handed over, and `LostTail` if the log no
   * longer holds what was read.
   */
  async next(waitMs?: number, mostBytes?: number): Promise<KafkaRecord[]> {
    return (await this.nextBatches(waitMs, mostBytes)).flatMap((records) => [...records]);
  }

  /** The same, for a reader of many: each batch can be gone through once. */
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

  /** All that there is to read now. */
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
    // Where offsets were used again, the position may be in the middle of a sound batch.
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

  /** A broker that is misled by a damaged length or base offset sends nothing, although there is more to read. */
  #isRightlyEmpty({ isCorrupt, bytes, endOffset }: Fetched): boolean {
    return !isCorrupt && bytes.length === 0 && this.position >= endOffset;
  }

  /** Waits out any throttling, so that an empty reply always means that there is nothing to read. */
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

/** Whether the log still holds this batch, or has only dropped it to retention or compaction. */
export async function holds(link: Link, topic: string, partition: number, { offset, stamp }: Mark): Promise<boolean> {
  for (;;) {
    if ((await endOffset(link, topic, partition, "untransacted")) <= offset) return false;
    const wanted = { topic, partition, position: offset, isolation: "untransacted", waitMs: 0, mostBytes: 1 } as const;
    const fetched = await fetchPartition(link, wanted).catch((error: unknown) => {
      if (kafkaCode(error) !== "OFFSET_OUT_OF_RANGE") throw error;
      return "out of range" as const;
    });
    if (fetched === "out of range") return offset < (await startOffset(link, topic, partition));
    // It was throttled, or a new leader has yet to catch up.
    if (fetched === null || (!fetched.isCorrupt && fetched.highWatermark <= offset)) continue;
    const [batch] = BatchReader.split(fetched.bytes);
    return batch !== undefined && (batch.baseOffset > offset || (batch.baseOffset === offset && batch.stamp === stamp));
  }
}
