/**
 * Publishes a stream exactly once, whether it is a replay's or a watcher's. A broker can lose committed records, so
 * nothing counts as published until it has been read back. These are the steps:
 *
 * 1. Read the stream back, to learn which of its facts the topic holds.
 * 2. Send the other facts as sealed spans. A crash leaves an open transaction, which no reader sees and the next fence
 *    aborts.
 * 3. Send how far the source has been read to the control topic. A crash has the same effect as in step 2.
 * 4. Commit, and go on at step 2, or after the last fact at step 1. A crash leaves both the facts and the position,
 *    unless the broker loses them, which the next start finds at step 1.
 */

import type { Log } from "../../common/log.ts";
import { counted } from "../../common/safe-text.ts";
import { Coverage } from "../../control/proof/coverage.ts";
import { logDamage, logMend, logSurplus, periodOf, placeOf, readBack, readOn } from "../../control/proof/mends.ts";
import { freshIn, movementSpans } from "../../control/proof/span.ts";
import { lacking } from "../../control/standing.ts";
import { Calendar } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import type { DamagedBatch } from "../../kafka/damage.ts";
import type { Link } from "../../kafka/link.ts";
import { LostTail, type Mark, partitionsOf } from "../../kafka/offsets.ts";
import { Outbox, type Topic } from "../../kafka/outbox.ts";
import { type PartitionLog, partitionLog } from "../../kafka/partition-reader.ts";
import type { ControlRecord } from "../../schemas/control.ts";
import type { Batch } from "../batches.ts";
import type { FencedWriter } from "./fenced-writer.ts";
import { SpanRouter } from "./span-router.ts";

export interface AuditedStream {
  readonly id: string;
  /** By partition, the offset before which it has no record, unless the partition has lost its tail since. */
  readonly from: readonly number[];
  /** Whether it is a watcher's. Only its newest facts are looked for, and they are read again and again. */
  readonly isEndless?: boolean;
}

/** The facts that a partition holds, with the offset up to which it was read, and the last batch read. */
export type ReadBack = Coverage & { readonly readTo: number; readonly mark: Mark | null };

export function auditAll(
  link: Link,
  topic: Topic,
  stream: AuditedStream,
  writer: FencedWriter | null,
): Promise<ReadBack[]> {
  const logs = partitionsOf(topic).map((partition) => partitionLog(link, topic.name, partition));
  return Promise.all(logs.map((movements) => audit(movements, { ...stream, writer, log: link.client.log })));
}

/** The writer ends an open transaction that blocks readers. With none, the audit stops at that transaction. */
type AuditOptions = AuditedStream & { readonly writer: FencedWriter | null; readonly log: Log };

/** Reads a partition of the movements as a processor would, and tells which of a stream's facts it holds. */
export async function audit(movements: PartitionLog, options: AuditOptions): Promise<ReadBack> {
  const start = await movements.start();
  const from = Math.max(start, Math.min(options.from[movements.partition] ?? 0, await movements.end("committed")));
  try {
    const found = await read(movements, from, options);
    // If the partition lost its newest records, offsets are reused, and the replay's first spans may be before `from`.
    const lacksFirst = !options.isEndless && found.gaps(options.id)[0]?.[0] === 0;
    return lacksFirst && from > start ? await read(movements, start, options) : found;
  } catch (error) {
    if (!(error instanceof LostTail)) throw error;
    return audit(movements, options);
  }
}

async function read(
  movements: PartitionLog,
  from: number,
  { id, isEndless, writer, log }: AuditOptions,
): Promise<ReadBack> {
  const coverage = new Coverage(placeOf(movements));
  const reader = movements.reader(from, null);
  const spans = movementSpans();
  let repeats = 0;
  // An endless stream would meet the same fault at each reading, so only the gap that a fault leaves is logged.
  const onDamage = (damage: DamagedBatch) => isEndless || logDamage(log, damage);
  const readSome = async (waitMs: number) => {
    for (const records of await readOn(reader, onDamage, writer ? waitMs : 0)) {
      for (const record of records) {
        const span = spans.add(record);
        if (span === null || span === "unsealed" || span.seal.replay !== id) continue;
        const fresh = freshIn(span, coverage);
        repeats += span.records.length - fresh.records.length;
        coverage.add(fresh.part);
      }
    }
    return !coverage.isProven(id) && (writer !== null || reader.position < reader.end);
  };
  await readBack(movements, reader, readSome, async () => writer?.writeMarker(movements));
  if (writer && !isEndless) logSurplus(log, movements, repeats > 0 ? counted(repeats, "record") : null, spans.dropped);
  return Object.assign(coverage, { readTo: reader.position, mark: reader.mark });
}

/** How often a stream is sent before we give up on a cluster that keeps losing records. */
const MOST_PASSES = 10;

/** Facts that can be read again in the same order, so that each has a number on its partition. */
export interface Stream {
  /** Says where to look for the stream. It is asked before each reading back. */
  locate(): AuditedStream | Promise<AuditedStream>;
  /** Whether the topic holds all that there is to send. `held` has one entry for each partition. */
  isWholeIn(held: readonly ReadBack[]): boolean;
  /** Gives its batches to a `Pass`. Returns false if it was stopped before its end. */
  send(held: readonly Coverage[]): Promise<boolean>;
}

/** Returns what the topic holds once that is the whole stream, or null if the stream was stopped. */
export async function publish(stream: Stream, writer: FencedWriter): Promise<readonly ReadBack[] | null> {
  const { input, link } = writer;
  for (let passes = 0; ; passes++) {
    const held = await auditAll(link, input.movements, await stream.locate(), writer);
    if (stream.isWholeIn(held)) return held;
    if (passes === MOST_PASSES) {
      const message = `Kafka lost records of ${input.movements.name} each of the ${MOST_PASSES} times that they were sent; check the brokers, and run this again.`;
      throw new BicistreamError("PIPELINE_DAMAGED", message);
    }
    if (!(await stream.send(held))) return null;
  }
}

/** One sending of a stream. It leaves out the facts that the topic holds, and cuts the rest into transactions. */
export class Pass {
  readonly router: SpanRouter;
  /** The last commit. The next transaction is encoded meanwhile. */
  committing = Promise.resolve();
  #outbox = new Outbox();

  /** `firsts` are the numbers of the first facts that will be added, by partition. */
  constructor(
    private readonly writer: FencedWriter,
    private readonly stream: string,
    private readonly held: readonly Coverage[],
    private readonly firsts: readonly number[] = [],
  ) {
    this.router = new SpanRouter(writer.input.movements, stream, held, firsts);
  }

  /** Returns whether the transaction is full. With `isQuiet`, a partition that gets no fact gets no tick either. */
  add(batch: Batch, isQuiet: boolean): boolean {
    this.router.route(batch, this.#outbox, isQuiet);
    return this.#outbox.bytes >= this.writer.transaction.budgetBytes;
  }

  /** Begins to commit what was added, with `state`. Wait for `committing` before and after. */
  commit(state: readonly ControlRecord[], isStored: () => Promise<boolean>): void {
    this.committing = this.writer.commit(this.#outbox, state, isStored);
    this.committing.catch(() => {});
    this.#outbox = new Outbox();
  }

  /** Call this after the last fact that had been published before. Any of those that were sent had been lost. */
  logGaps(): void {
    const { link, movements, record } = this.writer.input;
    for (const [partition, sent] of this.router.sent.entries()) {
      if (sent === 0) continue;
      const gaps = lacking(this.held[partition]!, this.stream).filter(([, to]) => to > (this.firsts[partition] ?? 0));
      const what = `${counted(sent, "record")} ${periodOf(gaps, new Calendar(record.timeZone))}`;
      logMend(link.client.log, "gap", { topic: movements.name, partition }, `sending again what it lost: ${what}.`);
    }
  }
}
