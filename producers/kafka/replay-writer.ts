import { damaged } from "../../control/guard.ts";
import { replayTransactionalId } from "../../control/names.ts";
import type { PipelineInput } from "../../control/pipeline.ts";
import { writeMarker } from "../../control/proof/reading.ts";
import { BicistreamError } from "../../domain/errors.ts";
import type { Link } from "../../kafka/link.ts";
import { Outbox } from "../../kafka/outbox.ts";
import type { PartitionLog } from "../../kafka/partition-log.ts";
import { fence, type Transaction, TransactionLost } from "../../kafka/transaction.ts";
import type { ControlRecord, ReplayRecord } from "../../schemas/control.ts";
import { claim } from "./claim.ts";

const MOST_LOSSES_IN_A_ROW = 20;

/**
 * Publishes a replay's records exactly once. These are the steps:
 *
 * 1. Claim the input. A crash leaves only the claim, which tells a running replay why it is fenced.
 * 2. Fence the transactional id that all replays share. After that, no earlier replay can change the control topic. A
 *    crash here does no harm.
 * 3. Send facts and ticks. A crash leaves an open transaction, which no reader sees and the next fence aborts.
 * 4. Send the replay's record, which says how many facts are published. A crash has the same effect as in step 3.
 * 5. Commit, and repeat from step 3. A crash leaves both the facts and their count, unless the broker loses committed
 *    records.
 * 6. After the last fact, read the replay back, and repeat from step 3 with whatever is missing. After a crash, the
 *    next run reads it back.
 * 7. Commit the record that says that the replay has ended.
 */
export class ReplayWriter {
  #markers: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly input: PipelineInput,
    private readonly link: Link,
    private readonly live: boolean,
    private claimId: string,
    private transaction: Transaction,
  ) {}

  /**
   * With `live`, the writer belongs to a watcher of trips, and competes with other watchers instead of other replays.
   */
  static async open(input: PipelineInput, link: Link, live = false): Promise<ReplayWriter> {
    const claimId = await claim(input, live);
    return new ReplayWriter(input, link, live, claimId, await fence(link, replayTransactionalId(input.name)));
  }

  get budgetBytes(): number {
    return this.transaction.budgetBytes;
  }

  /** Commits the records and, if given, the replay's new state. */
  commit(outbox: Outbox, record: ReplayRecord | null): Promise<void> {
    return this.commitWith(outbox, record ? [record] : [], async () => record !== null && this.#isStored(record));
  }

  /** Commits the records, and `state` to the control topic. `isStored` tells whether a lost transaction committed. */
  async commitWith(outbox: Outbox, state: readonly ControlRecord[], isStored: () => Promise<boolean>): Promise<void> {
    const stateOutbox = state.reduce((all, record) => this.input.control.addTo(all, record), new Outbox());
    for (let losses = 0; ; losses++) {
      try {
        if (outbox.count > 0) await this.transaction.send(outbox);
        // The state is sent last, because the control topic's readers have to wait from here until the commit.
        if (state.length > 0) await this.transaction.send(stateOutbox);
        return await this.transaction.commit();
      } catch (error) {
        if (!(error instanceof TransactionLost)) throw error;
        if (losses === MOST_LOSSES_IN_A_ROW)
          throw new BicistreamError("FENCED", `Every transaction failed (${error.message}).`);
        // Sending a span twice would change no result, but other people's consumers would see it twice.
        if (await this.#recover(isStored)) return;
      }
    }
  }

  /**
   * Markers are written one at a time, because all partitions share one transaction. If a marker fails, the audit asks
   * for it again.
   */
  async writeMarker(movements: PartitionLog): Promise<void> {
    const write = () =>
      writeMarker(this.transaction, movements, this.link.client.log).catch((error: unknown) => {
        if (!(error instanceof TransactionLost)) throw error;
        return this.#recover();
      });
    this.#markers = this.#markers.then(write);
    await this.#markers;
  }

  /**
   * Marks the replay as ended, and resolves once a later command can read that. It checks, because this commit too may
   * be lost.
   */
  async end(record: ReplayRecord): Promise<ReplayRecord> {
    const ended = { ...record, ended: true };
    for (let losses = 0; losses < MOST_LOSSES_IN_A_ROW; losses++) {
      await this.commit(new Outbox(), ended);
      await this.transaction.settle();
      if ((await this.input.control.replays()).some(({ id, ended }) => id === record.id && ended)) return ended;
      await this.#recover();
    }
    throw damaged(`The topic ${this.input.control.topic} does not show what is committed to it`);
  }

  /**
   * Takes the transactional id back, unless another producer has taken over. Returns whether the lost transaction was
   * in fact committed.
   */
  async #recover(isStored = async () => false): Promise<boolean> {
    await this.#giveWayToRival();
    this.transaction = await fence(this.link, replayTransactionalId(this.input.name));
    const hasCommitted = await isStored();
    // Another producer may have run between the first check and the fence, and published some of the same facts.
    await this.#giveWayToRival();
    return hasCommitted;
  }

  async #isStored(record: ReplayRecord): Promise<boolean> {
    const stored = (await this.input.control.replays()).at(-1);
    return (
      stored?.id === record.id &&
      stored.published === record.published &&
      stored.sent === record.sent &&
      stored.ended === record.ended
    );
  }

  async #giveWayToRival(): Promise<void> {
    const claims = await this.input.control.declared("claim");
    // The control topic may have lost its newest records, including our claim.
    if (!claims.some(({ id }) => id === this.claimId)) {
      this.claimId = await claim(this.input, this.live);
      return;
    }
    if (claims.findLast(({ live }) => live === this.live)?.id === this.claimId) return;
    if (this.live) throw new BicistreamError("FENCED", `Another watcher has taken over ${this.input.name}.`);
    const message = `Another replay has taken over ${this.input.name}; when that has ended, run this one again and it will go on.`;
    throw new BicistreamError("FENCED", message);
  }
}
