import { type Checkpoint, toCheckpoint, toCommitted } from "../control/checkpoint.ts";
import type { Calendar } from "../domain/calendar.ts";
import { BicistreamError } from "../domain/errors.ts";
import type { StreamEvent } from "../domain/event.ts";
import type { Log } from "../domain/log.ts";
import type { Settings } from "../domain/settings.ts";
import type { Vitals } from "../domain/vitals.ts";
import type { KafkaRecord } from "../kafka/batch-reader.ts";
import type { Committed } from "../kafka/offsets.ts";
import { Outbox } from "../kafka/outbox.ts";
import type { PartitionReader } from "../kafka/partition-reader.ts";
import { type Transaction, TransactionLost } from "../kafka/transaction.ts";
import { withHeaderTime } from "../schemas/event-time.ts";
import { encodeEmission } from "../schemas/panes.ts";
import { needsLearning, rejectionOf, Unreadable, type ValueReader } from "../schemas/reader.ts";
import { Processor } from "./processor.ts";

/** What a task needs of Kafka. Passed in, so that a simulation can crash it between any two steps. */
export interface PartitionAccess {
  /** Resolves when the group has just confirmed that the partition is ours. */
  confirmOwnership(): Promise<void>;
  fence(): Promise<Transaction>;
  committed(): Promise<Committed | undefined>;
  reader(from: number): Pick<PartitionReader, "nextBatches" | "position" | "end">;
  /** Those that writers have announced. */
  schemas(): Promise<string[]>;
}

export interface TaskOptions {
  readonly partition: number;
  readonly group: string;
  readonly movementsTopic: string;
  readonly panesTopic: string;
  readonly settings: Settings;
  readonly calendar: Calendar;
  readonly values: ValueReader<StreamEvent>;
  readonly vitals: Vitals;
  readonly log: Log;
}

const MOST_LOSSES_IN_A_ROW = 20;

/**
 * Processes one partition exactly once. The order, and what a crash after each step leaves:
 *
 * 1. Fence the partition's transactional id. Nothing; the last owner can commit no more.
 * 2. Read the checkpoint, which only now is final. Nothing.
 * 3. Read on from `resume`, discarding what records before `emitted` cause. Nothing; it is all in memory.
 * 4. Send the panes. An open transaction, which no reader sees and the next fence aborts.
 * 5. Send the new checkpoint. The same.
 * 6. Commit. Panes and checkpoint, together. Go on at 3.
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
    while (!signal.aborted) {
      try {
        await this.#own(signal);
      } catch (error) {
        if (!(error instanceof TransactionLost)) throw error;
        const what = `Partition ${this.#options.partition} lost a transaction (${error.message})`;
        if (++this.#losses > MOST_LOSSES_IN_A_ROW) throw new BicistreamError("FENCED", `${what}, as it did each time.`);
        this.#options.log.debug(`${what}; recovering.`);
        // A member that has lost the partition without knowing it yet would fence the rightful owner.
        await this.#access.confirmOwnership();
      }
    }
  }

  async #own(signal: AbortSignal): Promise<void> {
    const { partition, group, movementsTopic, settings, calendar, vitals } = this.#options;
    const transaction = await this.#access.fence();
    let checkpoint = toCheckpoint(await this.#access.committed());
    const processor = new Processor(settings, calendar);
    const reader = this.#access.reader(checkpoint.resume);

    while (!signal.aborted) {
      const { outbox, clock } = await this.#process(await reader.nextBatches(), processor, checkpoint);
      this.lag = reader.end - reader.position;
      if (reader.position <= checkpoint.emitted || (outbox.count === 0 && this.lag > 0)) continue;

      checkpoint = { resume: Math.min(processor.oldestOffset, reader.position), emitted: reader.position, ...clock };
      if (outbox.count > 0) await transaction.send(outbox);
      await transaction.sendOffset(group, movementsTopic, toCommitted(partition, checkpoint));
      await transaction.commit();
      this.#losses = 0;
      vitals.commits++;
      vitals.streamMs = checkpoint.streamMs;
    }
  }

  async #process(batches: Iterable<KafkaRecord>[], processor: Processor, { emitted, streamMs, ended }: Checkpoint) {
    const { partition, movementsTopic, panesTopic, values, vitals } = this.#options;
    const outbox = new Outbox();
    let clock = { streamMs, ended };
    let hasLearnt = false;
    for (const records of batches) {
      for (const record of records) {
        const { offset, value } = record;
        let read = values.read(value);
        if (needsLearning(read) && !hasLearnt) {
          values.learn(await this.#access.schemas());
          hasLearnt = true;
          read = values.read(value);
        }
        const event =
          read instanceof Unreadable
            ? rejectionOf(read, movementsTopic, partition, record)
            : withHeaderTime(read, record);
        const panes = processor.handle(event, offset);
        vitals.records++;
        if (!panes || offset < emitted) continue;

        const key = Buffer.from(String(offset));
        for (const bytes of encodeEmission({ partition, offset, panes })) outbox.add(panesTopic, partition, key, bytes);
        if (event.kind === "tick") clock = { streamMs: event.streamMs, ended: event.ended ? event.replay : null };
        else vitals.rejected++;
      }
    }
    return { outbox, clock };
  }
}
