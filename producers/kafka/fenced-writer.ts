import { randomUUID } from "node:crypto";
import { damaged } from "../../control/guard.ts";
import { replayTransactionalId } from "../../control/names.ts";
import type { PipelineInput } from "../../control/pipeline.ts";
import { refuseOtherKind } from "../../control/producer-input.ts";
import { writeMarker } from "../../control/proof/mends.ts";
import { BicistreamError } from "../../domain/errors.ts";
import type { Link } from "../../kafka/link.ts";
import { Outbox } from "../../kafka/outbox.ts";
import type { PartitionLog } from "../../kafka/partition-reader.ts";
import { fence, type Transaction, TransactionLost } from "../../kafka/transaction.ts";
import type { ControlRecord } from "../../schemas/control.ts";
import { EVENT_SCHEMAS } from "../../schemas/events.ts";

export const MOST_LOSSES_IN_A_ROW = 20;

/**
 * The right to write to a pipeline's input. All producers share one transactional id. A new one first claims the input,
 * which tells a running one why it is fenced. It then fences the id, so that no earlier one can change either topic.
 */
export class FencedWriter {
  #markers: Promise<unknown> = Promise.resolve();

  private constructor(
    readonly input: PipelineInput,
    readonly link: Link,
    private readonly live: boolean,
    private claimId: string,
    public transaction: Transaction,
  ) {}

  /** With `live`, the writer belongs to a watcher, and competes with other watchers instead of replays. */
  static async open(input: PipelineInput, link: Link, live: boolean): Promise<FencedWriter> {
    const claimId = await claim(input, live);
    return new FencedWriter(input, link, live, claimId, await fence(link, replayTransactionalId(input.name)));
  }

  /** Commits the records, and `state` to the control topic. `isStored` tells whether a lost transaction committed. */
  async commit(outbox: Outbox, state: readonly ControlRecord[], isStored: () => Promise<boolean>): Promise<void> {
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
        if (await this.recover(isStored)) return;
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
        return this.recover();
      });
    this.#markers = this.#markers.then(write);
    await this.#markers;
  }

  /**
   * Takes the transactional id back, unless another producer has taken over. Returns whether the lost transaction was
   * in fact committed.
   */
  async recover(isStored = async () => false): Promise<boolean> {
    await this.giveWayToRival();
    this.transaction = await fence(this.link, replayTransactionalId(this.input.name));
    const hasCommitted = await isStored();
    // Another producer may have run between the first check and the fence, and published some of the same facts.
    await this.giveWayToRival();
    return hasCommitted;
  }

  async giveWayToRival(): Promise<void> {
    const claims = await this.input.control.declared("claim");
    // The control topic may have lost its newest records, including our claim.
    if (!claims.some(({ id }) => id === this.claimId)) {
      const { name, control, record } = this.input;
      if (!(await control.holds(record))) throw damaged(`The pipeline ${name} was reset while in use`);
      this.claimId = await claim(this.input, this.live);
      return;
    }
    if (claims.findLast(({ live }) => live === this.live)?.id === this.claimId) return;
    if (this.live) throw new BicistreamError("FENCED", `Another watcher has taken over ${this.input.name}.`);
    const message = `Another replay has taken over ${this.input.name}; when that has ended, run this one again and it will go on.`;
    throw new BicistreamError("FENCED", message);
  }
}

/** Says in the control topic that a producer is starting, and returns the claim's id. */
export async function claim(input: PipelineInput, live: boolean): Promise<string> {
  const id = randomUUID();
  await refuseOtherKind(input, live);
  await input.control.announce(EVENT_SCHEMAS);
  await input.control.declare({ kind: "claim", id, live });
  await refuseOtherKind(input, live);
  return id;
}
