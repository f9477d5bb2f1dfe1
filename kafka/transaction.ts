import { messageOf } from "../domain/errors.ts";
import { kafkaCode } from "./failures.ts";
import type { Producer } from "./internals.ts";
import type { Link } from "./link.ts";
import { type Committed, storedOffsets } from "./offsets.ts";
import type { Outbox } from "./outbox.ts";
import { Writer } from "./writer.ts";

/** How long the open transaction of a dead producer blocks readers if nobody fences it. */
const TRANSACTION_TIMEOUT_MS = 30_000;

/** The broker's ways of saying that another producer took over, or that the transaction or its id timed out. */
const LOST = new Set([
  "INVALID_PRODUCER_EPOCH",
  "INVALID_PRODUCER_ID_MAPPING",
  "INVALID_TXN_STATE",
  "OUT_OF_ORDER_SEQUENCE_NUMBER",
  "TRANSACTION_COORDINATOR_FENCED",
  "UNKNOWN_PRODUCER_ID",
]);

/** The transaction may or may not have committed. To find out, fence again and then read what is stored. */
export class TransactionLost extends Error {
  override readonly name = "TransactionLost";
}

/** One step each of a transaction. The first step opens it. After a failure of any, the producer is of no more use. */
export interface Transaction {
  send(outbox: Outbox): Promise<void>;
  sendOffset(group: string, topic: string, offset: Committed): Promise<void>;
  commit(): Promise<void>;
  /** Resolves when readers can see the last commit, which is answered before its markers are written. Ends its use. */
  settle(): Promise<void>;
}

/**
 * Takes over a transactional id. When this resolves, every earlier holder is fenced and its last transaction has
 * either committed or aborted, so that what is read afterwards is final.
 */
export async function fence(link: Link, transactionalId: string): Promise<Transaction> {
  const coordinator = { transactionalId };
  const { producerId, producerEpoch } = await link.ask(coordinator, (broker) =>
    broker.initProducerId({ transactionalId, transactionTimeout: TRANSACTION_TIMEOUT_MS }),
  );
  const producer: Producer = { transactionalId, producerId, producerEpoch };
  const writer = new Writer(link, producer);

  return {
    send: (outbox) =>
      mayBeLost(async () => {
        const topics = [...outbox.batches].map(([topic, batches]) => ({ topic, partitions: [...batches.keys()] }));
        await link.ask(coordinator, (broker) =>
          broker.addPartitionsToTxn({ ...producer, topics }).catch(unlessOthersFailed),
        );
        await writer.send(outbox);
      }),

    sendOffset: (group, topic, offset) =>
      mayBeLost(async () => {
        const request = { ...producer, groupId: group, topics: storedOffsets(topic, [offset]) };
        await link.ask(coordinator, (broker) => broker.addOffsetsToTxn(request));
        await link.ask({ group }, (broker) => broker.txnOffsetCommit(request));
      }),

    commit: () =>
      mayBeLost(() =>
        link.ask(coordinator, (broker) =>
          broker.endTxn({ ...producer, transactionResult: true }).catch((cause: unknown) => {
            // With no reply, the request may still be on its way. Asked again, it could commit half of the next one.
            throw kafkaCode(cause) ? cause : new TransactionLost(`no reply to a commit (${messageOf(cause)})`);
          }),
        ),
      ),

    // A repeated commit is put off until the first is complete. If it is refused, a later fence has completed that.
    settle: () =>
      link.ask(coordinator, async (broker) => {
        await broker.endTxn({ ...producer, transactionResult: true }).catch((error: unknown) => {
          if (!LOST.has(kafkaCode(error) ?? "")) throw error;
        });
      }),
  };
}

async function mayBeLost(step: () => Promise<unknown>): Promise<void> {
  try {
    await step();
  } catch (error) {
    const code = kafkaCode(error);
    throw LOST.has(code ?? "") ? new TransactionLost(code, { cause: error }) : error;
  }
}

/** kafkajs reports the first partition's error, which may only say that another partition had one. */
function unlessOthersFailed(error: unknown): never {
  throw kafkaCode(error) === "OPERATION_NOT_ATTEMPTED" ? Object.assign(error as Error, { retriable: true }) : error;
}
