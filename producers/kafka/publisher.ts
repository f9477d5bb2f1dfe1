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
import { counted } from "../../common/safe-text.ts";
import type { Coverage } from "../../control/proof/coverage.ts";
import { logMend, periodOf } from "../../control/proof/mends.ts";
import { lacking } from "../../control/standing.ts";
import { Calendar } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { Outbox } from "../../kafka/outbox.ts";
import type { ControlRecord } from "../../schemas/control.ts";
import type { Batch } from "../feed.ts";
import { type AuditedStream, auditAll, type Held } from "./audit.ts";
import type { FencedWriter } from "./fenced-writer.ts";
import { SpanRouter } from "./span-router.ts";

/** How often a stream is sent before we give up on a cluster that keeps losing records. */
const MOST_PASSES = 10;

/** Facts that can be read again in the same order, so that each has a number on its partition. */
export interface Stream {
  /** Says where to look for the stream. It is asked before each reading back. */
  locate(): AuditedStream | Promise<AuditedStream>;
  /** Whether the topic holds all that there is to send. `held` has one entry for each partition. */
  isWholeIn(held: readonly Held[]): boolean;
  /** Gives its batches to a `Pass`. Returns false if it was stopped before its end. */
  send(held: readonly Coverage[]): Promise<boolean>;
}

/** Returns what the topic holds once that is the whole stream, or null if the stream was stopped. */
export async function publish(stream: Stream, writer: FencedWriter): Promise<readonly Held[] | null> {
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
    return this.#outbox.bytes >= this.writer.budgetBytes;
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
