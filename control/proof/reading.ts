/** Reading a partition that may be damaged, or held up by a transaction whose marker is missing. */
import { BicistreamError } from "../../domain/errors.ts";
import type { Log } from "../../domain/log.ts";
import type { KafkaRecord } from "../../kafka/batch-reader.ts";
import { DamagedBatch } from "../../kafka/damage.ts";
import { Outbox } from "../../kafka/outbox.ts";
import type { LogReader, PartitionLog } from "../../kafka/partition-log.ts";
import type { Transaction } from "../../kafka/transaction.ts";
import { logMend, placeOf } from "./mends.ts";

/** A marker usually follows its commit within milliseconds. */
const MARKER_WAIT_MS = 1000;
/** About two minutes. Another producer's transaction times out after one, unless it asked for more. */
const MOST_MARKER_WAITS = 120;

/** The next batches. A damaged one is passed over, and so becomes a gap; `onDamage` may throw instead. */
export async function readOn(
  reader: LogReader,
  onDamage: (damage: DamagedBatch) => void,
  waitMs?: number,
  mostBytes?: number,
): Promise<Iterable<KafkaRecord>[]> {
  try {
    return await reader.nextBatches(waitMs, mostBytes);
  } catch (error) {
    if (!(error instanceof DamagedBatch)) throw error;
    onDamage(error);
    reader.position = error.to;
    return [];
  }
}

export const logDamage = (log: Log, damage: DamagedBatch): void =>
  logMend(log, "damaged batch", damage, `offsets ${damage.from} to ${damage.to - 1} are damaged, and are left out.`);

/**
 * For the holder of a partition's transactional id: calls `read` until the reader has seen all that is written now,
 * or until `read` returns false. Where readers are held up, it calls `unblock`.
 */
export async function readBack(
  log: PartitionLog,
  reader: LogReader,
  read: (waitMs: number) => Promise<boolean>,
  unblock: () => Promise<void>,
): Promise<void> {
  let written = await log.end("untransacted");
  for (let waits = 0; reader.position < written; ) {
    const { position } = reader;
    if (!(await read(MARKER_WAIT_MS))) return;
    if (reader.position > position) continue;
    written = Math.min(written, await log.end("untransacted"));
    if (position >= written) return;
    if (++waits > MOST_MARKER_WAITS) {
      const message =
        `A transaction that is not ours to end stays open at offset ${position} of ${placeOf(log)}, so nothing after ` +
        'it can be read; end it with Kafka\'s "kafka-transactions.sh abort", and run this again.';
      throw new BicistreamError("PIPELINE_DAMAGED", message);
    }
    await unblock();
  }
}

/**
 * Commits an empty transaction on the partition. Its marker also ends an earlier transaction of ours whose own marker
 * was skipped or lost. That one may have been meant to abort, but its spans are true either way.
 */
export async function writeMarker(transaction: Transaction, log: PartitionLog, logger: Log): Promise<void> {
  await transaction.send(new Outbox().include(log.topic, log.partition));
  // The coordinator has opened a new transaction, so it is done with the markers of the one before.
  const [readable, written] = [await log.end("committed"), await log.end("untransacted")];
  await transaction.commit();
  if (readable < written)
    logMend(
      logger,
      "missing marker",
      log,
      `the transaction at offset ${readable} is still open; writing a marker in case it lost its own.`,
    );
}
