/**
 * How stages read a partition that may be damaged or held up, and log the faults that they find in it.
 */
import type { Log } from "../../common/log.ts";
import { counted } from "../../common/safe-text.ts";
import type { Calendar } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import type { MendKind } from "../../domain/vitals.ts";
import type { KafkaRecord } from "../../kafka/batch-reader.ts";
import { DamagedBatch } from "../../kafka/damage.ts";
import { Outbox } from "../../kafka/outbox.ts";
import type { LogReader, PartitionLog } from "../../kafka/partition-reader.ts";
import type { Transaction } from "../../kafka/transaction.ts";
import type { Range } from "./coverage.ts";

export interface Where {
  readonly topic: string;
  readonly partition: number;
}

export const placeOf = ({ topic, partition }: Where): string => `${topic}, partition ${partition}`;

/** Every mend is one warning with the same fields, so that they can be counted. */
export function logMend(log: Log, mend: MendKind, { topic, partition }: Where, sentence: string): void {
  log.warn({ mend, topic, partition }, `${placeOf({ topic, partition })}: ${sentence}`);
}

/** Logs the records that a reader of the partition leaves out, if there are any. */
export function logSurplus(log: Log, where: Where, repeats: string | null, dropped: number): void {
  if (repeats) logMend(log, "repeat", where, `leaving out ${repeats} that came before.`);
  if (dropped > 0) logMend(log, "broken span", where, `leaving out ${counted(dropped, "record")} that no seal proves.`);
}

/** Describes the period of stream time that holds all of these ranges. */
export function periodOf(ranges: readonly Range[], calendar: Calendar): string {
  const [fromMs = null, toMs = null] = [ranges[0]?.[2], ranges.at(-1)?.[3]];
  const text = (timeMs: number | null, unknown: string) => (timeMs === null ? unknown : calendar.secondText(timeMs));
  return `from ${text(fromMs, "the start")} to ${text(toMs, "the end")}`;
}

/** A marker usually follows its commit within milliseconds. */
const MARKER_WAIT_MS = 1000;
/** About two minutes. Another producer's transaction times out after one minute, unless it asked for longer. */
const MOST_MARKER_WAITS = 120;

/** Reads the next batches. A damaged batch is skipped, and so becomes a gap, unless `onDamage` throws. */
export async function readOn(
  reader: LogReader,
  onDamage: (damage: DamagedBatch) => unknown,
  waitMs?: number,
  mostBytes?: number,
): Promise<Iterable<KafkaRecord>[]> {
  try {
    return await reader.nextBatches(waitMs, mostBytes);
  } catch (error) {
    if (!(error instanceof DamagedBatch)) throw error;
    await onDamage(error);
    reader.position = error.to;
    return [];
  }
}

export const logDamage = (log: Log, damage: DamagedBatch): void =>
  logMend(log, "damaged batch", damage, `offsets ${damage.from} to ${damage.to - 1} are damaged, and are left out.`);

/**
 * Calls `read` until the reader has seen all that is written now, or until `read` returns false. When an open
 * transaction blocks the reader, it calls `unblock`. The caller must hold the partition's transactional id.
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
 * Commits an empty transaction on the partition. Its marker also ends any earlier transaction of ours whose own marker
 * was skipped or lost. This may commit a transaction that was meant to abort. That is safe, because its spans are
 * correct in either case.
 */
export async function writeMarker(transaction: Transaction, log: PartitionLog, logger: Log): Promise<void> {
  await transaction.send(new Outbox().include(log.topic, log.partition));
  // The coordinator has opened a new transaction, so it has finished writing the markers of the previous one.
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
