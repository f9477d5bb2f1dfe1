import { replayTransactionalId } from "../../control/names.ts";
import type { PipelineInput } from "../../control/pipeline.ts";
import { BicistreamError } from "../../domain/errors.ts";
import type { Link } from "../../kafka/link.ts";
import { Outbox } from "../../kafka/outbox.ts";
import { fence, type Transaction, TransactionLost } from "../../kafka/transaction.ts";
import type { ReplayRecord } from "../../schemas/control.ts";
import { claim } from "./claim.ts";

const MOST_LOSSES_IN_A_ROW = 20;

/**
 * Publishes a replay's records exactly once. The order, and what a crash after each step leaves:
 *
 * 1. Claim the input. A claim, which tells a running replay why it is fenced.
 * 2. Fence the transactional id that all replays share. Nothing; only now is the control topic final.
 * 3. Send facts and ticks. An open transaction, which no reader sees and the next fence aborts.
 * 4. Send the replay's record, which says how many facts are out. The same.
 * 5. Commit. Facts and count, together. Go on at 3.
 */
export class ReplayWriter {
  private constructor(
    private readonly input: PipelineInput,
    private readonly link: Link,
    private readonly claimId: string,
    private transaction: Transaction,
  ) {}

  static async open(input: PipelineInput, link: Link): Promise<ReplayWriter> {
    const claimId = await claim(input, false);
    return new ReplayWriter(input, link, claimId, await fence(link, replayTransactionalId(input.name)));
  }

  /** Commits the records and, if given, the replay's new state. */
  async commit(outbox: Outbox, record: ReplayRecord | null): Promise<void> {
    for (let losses = 0; ; losses++) {
      try {
        if (outbox.count > 0) await this.transaction.send(outbox);
        // Last, because from here until the commit the control topic's readers have to wait.
        if (record) await this.transaction.send(this.input.control.addTo(new Outbox(), record));
        return await this.transaction.commit();
      } catch (error) {
        if (!(error instanceof TransactionLost)) throw error;
        if (losses === MOST_LOSSES_IN_A_ROW)
          throw new BicistreamError("FENCED", `Every transaction failed (${error.message}).`);
        // Ticks alone may be sent twice.
        if (await this.#recover(record)) return;
      }
    }
  }

  /** After the last commit, so that a command which follows the replay finds all of it. */
  settle(): Promise<void> {
    return this.transaction.settle();
  }

  /** Takes the transactional id back, unless a rival has it. Tells whether the lost transaction committed after all. */
  async #recover(record: ReplayRecord | null): Promise<boolean> {
    await this.#giveWayToRival();
    this.transaction = await fence(this.link, replayTransactionalId(this.input.name));
    const stored = (await this.input.control.replays()).at(-1);
    // A rival that came and went between the first look and the fence may have published some of the same facts.
    await this.#giveWayToRival();
    return (
      record !== null &&
      stored?.id === record.id &&
      stored.published === record.published &&
      stored.ended === record.ended
    );
  }

  async #giveWayToRival(): Promise<void> {
    const claims = await this.input.control.declared("claim");
    if (claims.findLast(({ live }) => !live)?.id === this.claimId) return;
    const message = `Another replay has taken over ${this.input.name}; when that has ended, run this one again and it will go on.`;
    throw new BicistreamError("FENCED", message);
  }
}
