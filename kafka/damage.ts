/** Kafka checks a batch when it is written, and never again. A disk or a network can change it afterwards. */
import { BicistreamError } from "../domain/errors.ts";
import { BatchReader } from "./batch-reader.ts";

/**
 * The offsets from `from` up to but not including `to` cannot be read. They may have held records or a transaction's
 * marker. A reader that can do without them sets its position to `to`, and continues.
 */
export class DamagedBatch extends BicistreamError {
  constructor(
    readonly topic: string,
    readonly partition: number,
    readonly from: number,
    readonly to: number,
  ) {
    const offsets = to - from > 1 ? `Offsets ${from} to ${to - 1}` : `Offset ${from}`;
    super(
      "PIPELINE_DAMAGED",
      `${offsets} of ${topic}, partition ${partition}, came damaged from the broker each time that we asked; ` +
        'make another replica the leader, or use "bicistream reset" and replay again.',
    );
  }
}

/** What we know about the place of fetched bytes in their partition. */
export interface FetchPosition {
  /** The offset that was asked for. */
  readonly position: number;
  /** Whether a batch is known to end there. Otherwise the first batch may begin earlier. */
  readonly isBetweenBatches: boolean;
  readonly highWatermark: number;
  /** Whether compaction may have removed batches. Asked only when one seems to be missing. */
  mayHaveGaps(): Promise<boolean>;
}

/**
 * Returns the batches that come before the first damaged or incomplete batch.
 *
 * The checksum covers neither the length nor the base offset. A wrong length still makes the checksum fail, because it
 * is then computed over other bytes. A wrong base offset would skip or repeat records, so we check that it agrees with
 * the neighbouring batches.
 */
export async function soundBatches(bytes: Buffer, place: FetchPosition): Promise<BatchReader[]> {
  const sound: BatchReader[] = [];
  const follows = async (end: number, start: number) => start === end || (start > end && (await place.mayHaveGaps()));
  for (const batch of BatchReader.split(bytes)) {
    if (!batch.isIntact) break;
    const { baseOffset, nextOffset, followingOffset } = batch;
    const expected = sound.at(-1)?.nextOffset ?? place.position;
    const isExact = sound.length > 0 || place.isBetweenBatches;
    if (!isExact || baseOffset !== expected) {
      if (nextOffset <= expected || nextOffset > place.highWatermark) break;
      if ((isExact || baseOffset > expected) && !(await follows(expected, baseOffset))) break;
      // The previous batch does not confirm this base offset, so the next batch must. If the next batch was not
      // fetched, we leave this one for the next fetch, unless it is the first.
      if (followingOffset === null ? sound.length > 0 : !(await follows(nextOffset, followingOffset))) break;
    }
    sound.push(batch);
  }
  return sound;
}

/** Searches for the first readable offset after the damage, or the end. The damaged header cannot be trusted for it. */
export async function endOfDamage(from: number, end: number, canRead: (offset: number) => Promise<boolean>) {
  let [bad, good] = [from, Math.max(end, from + 1)];
  // The steps start small and grow, so that separate damage further on is not mistaken for part of this damage.
  for (let step = 1; good - bad > 1; step *= 2) {
    const offset = Math.min(bad + step, Math.floor((bad + good) / 2));
    if (await canRead(offset)) good = offset;
    else bad = offset;
  }
  return good;
}
