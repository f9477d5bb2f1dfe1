import { isDeepStrictEqual } from "node:util";
import { UNSEALED } from "../control/proof/coverage.ts";
import { logDamage, logMend, placeOf, readOn } from "../control/proof/mends.ts";
import type { PaneSpans } from "../control/proof/pane-spans.ts";
import { movementSpans } from "../control/proof/span.ts";
import { BEGINNING, type Checkpoint, stillValid } from "../control/standing.ts";
import { BicistreamError, codeOf } from "../domain/errors.ts";
import type { StreamEvent } from "../domain/event.ts";
import type { Settings } from "../domain/settings.ts";
import type { Vitals } from "../domain/vitals.ts";
import type { DamagedBatch } from "../kafka/damage.ts";
import { LostTail } from "../kafka/offsets.ts";
import type { LogReader, PartitionLog } from "../kafka/partition-reader.ts";
import { type Transaction, TransactionLost } from "../kafka/transaction.ts";
import type { ReplayRecord } from "../schemas/control.ts";
import { rejectionOf, Unreadable, type ValueReader } from "../schemas/reader.ts";
import { isValidFormat1, reopenWindows, unsealedEnd, withHeaderTime } from "./old-formats.ts";
import { PaneSender, type SenderOptions } from "./pane-sender.ts";
import { Processor } from "./processor.ts";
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
  replays(): Promise<ReplayRecord[]>;
  /** Whether the movements are those of a live source. */
  isLive(): Promise<boolean>;
}

export interface TaskOptions extends SenderOptions {
  readonly settings: Settings;
  readonly values: ValueReader<StreamEvent>;
  readonly vitals: Vitals;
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
  #losses = 0;

  constructor(
    private readonly access: PartitionAccess,
    private readonly options: TaskOptions,
  ) {}

  /** Works until the signal aborts or a failure cannot be recovered from. */
  async run(signal: AbortSignal): Promise<void> {
    const { log } = this.options;
    while (!signal.aborted) {
      try {
        await this.#own(signal);
      } catch (error) {
        if (!(error instanceof TransactionLost || error instanceof LostTail)) throw error;
        const what = `Partition ${this.access.panes.partition} lost a transaction (${error.message})`;
        if (++this.#losses > MOST_LOSSES_IN_A_ROW)
          throw new BicistreamError("FENCED", `${what}, and so did every retry.`);
        if (error instanceof LostTail) logMend(log, "lost tail", error, "what was read is gone; reading it anew.");
        else log.debug(`${what}; recovering.`);
      }
      // A member that has lost the partition without knowing it yet would fence the rightful owner.
      if (!signal.aborted) await this.access.confirmOwnership();
    }
  }

  /** Processes the partition. It returns if a sink asks for a check, and the next call then reads from the start. */
  async #own(signal: AbortSignal): Promise<void> {
    const access = this.access;
    const { settings, calendar, vitals } = this.options;
    const transaction = await access.fence();
    let stored = await access.checkpoint();
    const valid = await this.#stillValid(stored);
    const sender = await PaneSender.open(access.panes, valid.panes, transaction, this.options);
    const { sent } = sender;
    let proven = await this.#withResume(valid, sent);
    const reader = access.movements.reader(proven.resume, proven.mark);
    const spans = movementSpans();
    const place = placeOf(access.movements);
    const first = new Processor(settings, calendar);
    const unsealedTo = await reopenWindows(first, sent, { log: access.movements, reader, decode: this.#decoder() });
    let counter = new SpanCounter(first, sent, place, unsealedTo);

    const send = async () => {
      await sender.send(counter, () => access.sendCheckpoint(transaction, proven));
      stored = proven;
      this.#losses = 0;
      vitals.records += counter.events;
      vitals.commits++;
      vitals.rejected += counter.rejected;
      vitals.streamMs = counter.streamMs;
      counter = new SpanCounter(new Processor(settings, calendar), sent, place);
    };

    for (let isFirst = true; !signal.aborted; isFirst = false) {
      const { position } = reader;
      const isOwed = !counter.isEmpty || !isDeepStrictEqual(proven, stored);
      const batches = await this.#read(reader, sent, isFirst ? 0 : isOwed ? IDLE_MS : undefined);
      const decode = this.#decoder();
      const provenBefore = sent.coverage.saved.proven.length;
      for (const records of batches) {
        for (const record of records) {
          const span = spans.add(record);
          if (span === null) continue;
          if (counter.holdsOtherThan(span === "unsealed" ? UNSEALED : span.seal.replay)) await send();
          await (span === "unsealed" ? counter.addUnsealed(record, decode) : counter.addSpan(span, decode));
        }
      }
      this.lag = reader.end - reader.position;
      const isIdle = reader.position === position;
      const isDue = counter.isDue(this.lag > 0, isIdle);
      if (isDue) {
        await send();
      } else if (isIdle) {
        await sender.checkHeld();
        // The broker can also lose committed offsets, and other stages read them to learn that a replay is done.
        stored = await access.checkpoint();
      }
      if ((access.request() ?? proven.request) !== proven.request) return;
      if (!counter.isEmpty) continue;

      const { position: readTo, mark } = reader;
      proven = { ...proven, resume: Math.min(readTo, spans.firstOffset), readTo, mark, panes: sent.place };
      const isAwaited = proven.panes.coverage.proven.length > provenBefore || (!isDue && this.lag === 0);
      if (!isAwaited || isDeepStrictEqual(proven, stored)) continue;
      await access.sendCheckpoint(transaction, proven);
      await transaction.commit();
      stored = proven;
    }
  }

  async #stillValid(stored: Checkpoint): Promise<Checkpoint> {
    const [{ movements, panes }, { log }] = [this.access, this.options];
    const request = this.access.request() ?? stored.request;
    const reach = stored.panes.coverage.parts.find(({ stream }) => stream === UNSEALED)?.reach ?? 0;
    const valid = await stillValid(stored, { movements, panes, request }, (lost) => {
      logMend(log, "lost tail", lost, "the record that the checkpoint points to is gone; reading from the start.");
      if (lost !== movements || reach === 0) return;
      log.warn(
        `Before offset ${reach} of ${placeOf(movements)}, records that belong to no replay count as done. ` +
          "If another producer's movements have been given those offsets again, they are not counted.",
      );
    });
    return valid ?? { ...BEGINNING, request };
  }

  /** Decides from which offset to read the movements, once the panes have been read. */
  async #withResume(checkpoint: Checkpoint, sent: PaneSpans): Promise<Checkpoint> {
    if (checkpoint.mark !== null || isValidFormat1(checkpoint, sent)) return checkpoint;
    // Movements that retention has dropped are not needed if the panes show that they were counted.
    const isCounted = sent.coverage.part(UNSEALED) && sent.coverage.gaps(UNSEALED).length === 0;
    return { ...checkpoint, readTo: 0, resume: isCounted ? await this.access.movements.start() : 0 };
  }

  /**
   * The next movements. A damaged batch is skipped if its facts are counted, or can be sent again. A live source goes on
   * after the records that retention has dropped, because a reset would lose its whole history.
   */
  async #read(reader: LogReader, { coverage }: PaneSpans, waitMs: number | undefined) {
    const [access, { log }] = [this.access, this.options];
    const onDamage = async (damage: DamagedBatch) => {
      const isUnsealed = damage.from < unsealedEnd(await access.replays(), damage.partition);
      if (isUnsealed && !coverage.has(UNSEALED, damage.from)) throw damage;
      logDamage(log, damage);
    };
    return readOn(reader, onDamage, waitMs).catch(async (error: unknown) => {
      const start = codeOf(error) === "PIPELINE_DAMAGED" ? await access.movements.start() : 0;
      if (start <= reader.position || !(await access.isLive())) throw error;
      log.warn(
        `Retention has dropped offsets ${reader.position} to ${start - 1} of ${placeOf(access.movements)}, before this ` +
          "processor read them. It goes on after them, and the results may lack their data.",
      );
      reader.position = start;
      return [];
    });
  }

  /** Returns a decoder for one fetch. The decoder asks for the announced schemas at most once. */
  #decoder(): Decode {
    const { values } = this.options;
    const { topic, partition } = this.access.movements;
    let schemas: Promise<string[]> | undefined;
    return async (records) => {
      const read = await values.readAll(records, () => (schemas ??= this.access.schemas()));
      return read.map((value, i) =>
        value instanceof Unreadable
          ? rejectionOf(value, topic, partition, records[i]!)
          : withHeaderTime(value, records[i]!),
      );
    };
  }
}
