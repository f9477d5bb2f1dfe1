import { isDeepStrictEqual } from "node:util";
import type { Log } from "../common/log.ts";
import type { Checkpoint } from "../control/checkpoint.ts";
import { UNSEALED } from "../control/proof/coverage.ts";
import { logMend, placeOf } from "../control/proof/mends.ts";
import { movementSpans } from "../control/proof/movement-spans.ts";
import { logDamage, readOn } from "../control/proof/reading.ts";
import type { Calendar } from "../domain/calendar.ts";
import { BicistreamError } from "../domain/errors.ts";
import type { StreamEvent } from "../domain/event.ts";
import type { Settings } from "../domain/settings.ts";
import type { Vitals } from "../domain/vitals.ts";
import type { DamagedBatch } from "../kafka/damage.ts";
import { LostTail } from "../kafka/marks.ts";
import type { PartitionLog } from "../kafka/partition-log.ts";
import { type Transaction, TransactionLost } from "../kafka/transaction.ts";
import { withHeaderTime } from "../schemas/event-time.ts";
import { rejectionOf, Unreadable, type ValueReader } from "../schemas/reader.ts";
import { PaneSender } from "./pane-sender.ts";
import { Processor } from "./processor.ts";
import { stillValid, withResume } from "./recovery.ts";
import { type Decode, SpanCounter } from "./span-counter.ts";

/** What a task needs of Kafka. Passed in, so that a simulation can crash it between any two steps. */
export interface PartitionAccess {
  readonly movements: PartitionLog;
  readonly panes: PartitionLog;
  /** Resolves when the group has just confirmed that the partition is ours. */
  confirmOwnership(): Promise<void>;
  fence(): Promise<Transaction>;
  checkpoint(): Promise<Checkpoint>;
  sendCheckpoint(transaction: Transaction, checkpoint: Checkpoint): Promise<void>;
  /** A sink's latest request to check all of this partition's panes. It may be a few seconds out of date. */
  request(): string | null;
  /** The schemas that writers have announced. */
  schemas(): Promise<string[]>;
}

export interface TaskOptions {
  readonly settings: Settings;
  readonly calendar: Calendar;
  readonly values: ValueReader<StreamEvent>;
  /** Whether the movements topic was started in format 1, whose records have no seals. */
  readonly mayHoldFormat1: boolean;
  /** Names the settings that the panes are counted with. */
  readonly sealKey: string;
  readonly vitals: Vitals;
  readonly log: Log;
}

const MOST_LOSSES_IN_A_ROW = 20;
/** After this long with nothing to read, open windows are closed and the checkpoint is brought up to date. */
const IDLE_MS = 1000;

/**
 * Processes one partition exactly once, in these steps:
 *
 * 1. Fence the partition's transactional id, so that the previous owner can no longer commit.
 * 2. Read the checkpoint and the panes after it, to learn which facts are already counted.
 * 3. Read movements, and count in memory the facts that are not counted yet. A crash up to here leaves nothing behind.
 * 4. Send their panes as one span, and commit. A crash leaves the span, or an unsealed part that readers ignore.
 * 5. Read the span back. If it is missing, go back to step 1.
 * 6. Send the checkpoint, with the next span or when idle, and go on at step 3. The checkpoint only saves the next
 *    owner some reading.
 */
export class PartitionTask {
  /** Offsets still to read. */
  lag = 0;
  readonly #access: PartitionAccess;
  readonly #options: TaskOptions;
  #losses = 0;

  constructor(access: PartitionAccess, options: TaskOptions) {
    this.#access = access;
    this.#options = options;
  }

  /** Works until the signal aborts or a failure cannot be recovered from. */
  async run(signal: AbortSignal): Promise<void> {
    const { log } = this.#options;
    while (!signal.aborted) {
      try {
        await this.#own(signal);
      } catch (error) {
        if (!(error instanceof TransactionLost || error instanceof LostTail)) throw error;
        const what = `Partition ${this.#access.panes.partition} lost a transaction (${error.message})`;
        if (++this.#losses > MOST_LOSSES_IN_A_ROW)
          throw new BicistreamError("FENCED", `${what}, and so did every retry.`);
        if (error instanceof LostTail) logMend(log, "lost tail", error, "what was read is gone; reading it anew.");
        else log.debug(`${what}; recovering.`);
      }
      // A member that has lost the partition without knowing it yet would fence the rightful owner.
      if (!signal.aborted) await this.#access.confirmOwnership();
    }
  }

  /** Processes the partition. It returns if a sink asks for a check, and the next call then reads from the start. */
  async #own(signal: AbortSignal): Promise<void> {
    const access = this.#access;
    const { settings, calendar, vitals } = this.#options;
    const transaction = await access.fence();
    let stored = await access.checkpoint();
    const valid = await stillValid(stored, access, this.#options.log);
    const sender = await PaneSender.open(access.panes, valid.panes, transaction, this.#options);
    let proven = await withResume(valid, sender.sent, access.movements);
    const reader = access.movements.reader(proven.resume, proven.mark);
    const spans = movementSpans();
    const nextCounter = () =>
      new SpanCounter(new Processor(settings, calendar), sender.sent, placeOf(access.movements), reader.position);
    let counter = nextCounter();
    const onDamage = (damage: DamagedBatch) => this.#passOver(damage, sender, counter);

    for (let isFirst = true; !signal.aborted; isFirst = false) {
      const { position } = reader;
      const isOwed = !counter.isEmpty || !isDeepStrictEqual(proven, stored);
      const batches = await readOn(reader, onDamage, isFirst ? 0 : isOwed ? IDLE_MS : undefined);
      const decode = this.#decoder();
      const handled = counter.events;
      for (const records of batches) {
        for (const record of records) {
          const span = spans.add(record);
          if (span === "unsealed") await counter.addUnsealed(record, decode);
          else if (span) await counter.addSpan(span, decode);
        }
      }
      vitals.records += counter.events - handled;
      this.lag = reader.end - reader.position;
      const isIdle = reader.position === position;
      const provenBefore = sender.sent.coverage.saved.proven.length;
      const isDue = counter.isDue(this.lag > 0, isIdle);
      if (isDue) {
        await sender.send(counter, () => access.sendCheckpoint(transaction, proven));
        stored = proven;
        this.#losses = 0;
        vitals.commits++;
        vitals.rejected += counter.rejected;
        vitals.streamMs = counter.streamMs;
        counter = nextCounter();
      } else if (isIdle) {
        await sender.checkHeld();
        // The broker can also lose committed offsets, and other stages read them to learn that a replay is done.
        stored = await access.checkpoint();
      }
      if ((access.request() ?? proven.request) !== proven.request) return;
      if (!counter.isEmpty) continue;

      const { position: readTo, mark } = reader;
      proven = { ...proven, resume: Math.min(readTo, spans.firstOffset), readTo, mark, panes: sender.sent.place };
      const isAwaited = proven.panes.coverage.proven.length > provenBefore || (!isDue && this.lag === 0);
      if (!isAwaited || isDeepStrictEqual(proven, stored)) continue;
      await access.sendCheckpoint(transaction, proven);
      await transaction.commit();
      stored = proven;
    }
  }

  /**
   * Skips a damaged batch, because a replay can send a damaged span again. Nobody can resend format 1's records, which
   * come before every span. So this throws if the batch may hold such records and they are not counted yet.
   */
  #passOver(damage: DamagedBatch, { sent }: PaneSender, counter: SpanCounter): void {
    const { proven, parts } = sent.coverage.saved;
    const isPastFormat1 = proven.length > 0 || parts.some(({ stream }) => stream !== UNSEALED) || counter.hasSpans;
    const isNeeded =
      !isPastFormat1 || sent.coverage.gaps(UNSEALED).some(([from, to]) => from < damage.to && damage.from < to);
    if (this.#options.mayHoldFormat1 && isNeeded && !sent.coverage.has(UNSEALED, damage.from)) throw damage;
    logDamage(this.#options.log, damage);
  }

  /** Returns a decoder for one fetch. The decoder asks for the announced schemas at most once. */
  #decoder(): Decode {
    const { values } = this.#options;
    const { topic, partition } = this.#access.movements;
    let schemas: Promise<string[]> | undefined;
    return async (records) => {
      const read = await values.readAll(records, () => (schemas ??= this.#access.schemas()));
      return read.map((value, i) =>
        value instanceof Unreadable
          ? rejectionOf(value, topic, partition, records[i]!)
          : withHeaderTime(value, records[i]!),
      );
    };
  }
}
