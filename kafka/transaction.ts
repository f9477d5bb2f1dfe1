import { entry } from "../common/collections.ts";
import { messageOf } from "../domain/errors.ts";
import { Budget } from "./budget.ts";
import {
  kafkaCode,
  MissingRight,
  onGroup,
  onTopic,
  onTransactionalId,
  type Right,
  TOPIC_AUTHORIZATION_FAILED,
} from "./failures.ts";
import { type Broker, errorFromCode, type ProducerIdentity, protocol, sendUnchecked } from "./internals.ts";
import type { Link } from "./link.ts";
import { type Committed, storedOffsets } from "./offsets.ts";
import type { Outbox } from "./outbox.ts";
import { Writer } from "./writer.ts";

/** The error codes which mean that another producer took over, or that the transaction or its id timed out. */
const LOST = new Set([
  "DUPLICATE_SEQUENCE_NUMBER",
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

/** Each method is one step of a transaction, and the first step opens it. After one step fails, all later ones fail. */
export interface Transaction {
  /** How many bytes the next transaction should hold, to commit in good time. See `budget.ts`. */
  readonly budgetBytes: number;
  send(outbox: Outbox): Promise<void>;
  sendOffset(group: string, topic: string, offset: Committed): Promise<void>;
  commit(): Promise<void>;
  /**
   * Resolves when readers can see the last commit. Kafka confirms a commit before it writes the markers that readers
   * wait for. Do not use this object afterwards.
   */
  settle(): Promise<void>;
}

/**
 * Takes over a transactional id. When this resolves, every earlier holder is fenced and its last transaction has
 * either committed or aborted, so that what is read afterwards is final.
 */
export async function fence(link: Link, transactionalId: string): Promise<Transaction> {
  const budget = entry(link.client.budgets, transactionalId, () => new Budget());
  const askCoordinator = <Reply>(work: (broker: Broker) => Promise<Reply>, ...needs: Right[]) =>
    link.ask({ transactionalId }, work, [onTransactionalId("Write", transactionalId), ...needs]);
  const { producerId, producerEpoch } = await askCoordinator((broker) =>
    broker.initProducerId({ transactionalId, transactionTimeout: budget.timeoutMs }),
  );
  const producer: ProducerIdentity = { transactionalId, producerId, producerEpoch };
  const writer = new Writer(link, producer);
  const end = (broker: Broker) => broker.endTxn({ ...producer, transactionResult: true });
  const freeAtMs = () => Math.max(performance.now(), link.throttledUntilMs);
  let open: { readonly beganMs: number; bytes: number } | undefined;
  let lastStep: Promise<void> = Promise.resolve();

  // Each step waits for the one before. A commit after a failed send would commit only a part of the records.
  const step = (bytes: number, work: () => Promise<unknown>) => {
    lastStep = lastStep.then(async () => {
      open ??= { beganMs: freeAtMs(), bytes: 0 };
      open.bytes += bytes;
      const { beganMs } = open;
      await work().catch((error: unknown) => {
        const code = kafkaCode(error) ?? "";
        if (!LOST.has(code)) throw error;
        if (link.throttledUntilMs - beganMs > budget.timeoutMs / 2) budget.lostWhileThrottled();
        throw new TransactionLost(code, { cause: error });
      });
    });
    return lastStep;
  };

  return {
    get budgetBytes() {
      return budget.bytes;
    },

    send: (outbox) =>
      step(outbox.bytes, async () => {
        await askCoordinator((broker) => addPartitions(broker, producer, outbox));
        await writer.send(outbox);
      }),

    sendOffset: (group, topic, offset) =>
      step(0, async () => {
        const request = { ...producer, groupId: group, topics: storedOffsets(topic, [offset]) };
        const needs = [onGroup("Read", group), onTopic("Read", topic)];
        await askCoordinator((broker) => broker.addOffsetsToTxn(request), ...needs);
        await link.ask({ group }, (broker) => broker.txnOffsetCommit(request), needs);
      }),

    commit: () =>
      step(0, async () => {
        await askCoordinator((broker) =>
          end(broker).catch((cause: unknown) => {
            // The request may still be on its way. If we retried, the late one could commit half of the next
            // transaction.
            throw kafkaCode(cause) ? cause : new TransactionLost(`no reply to a commit (${messageOf(cause)})`);
          }),
        );
        if (open) budget.committed(open.bytes, freeAtMs() - open.beganMs);
        open = undefined;
      }),

    // We repeat the commit, because Kafka delays a repeat until the first commit is complete. If the repeat is refused,
    // a later fence has already completed the first commit.
    settle: async () => {
      await lastStep;
      await askCoordinator((broker) =>
        end(broker).catch((error: unknown) => {
          if (!LOST.has(kafkaCode(error) ?? "")) throw error;
        }),
      );
    },
  };
}

type Added = { errors: { topic: string; partitionErrors: { errorCode: number }[] }[] };
const ADD_PARTITIONS = protocol<Added>("addPartitionsToTxn/v1");
const OPERATION_NOT_ATTEMPTED = 55;

/** kafkajs reports the first partition's error, which may only say that another partition had one. */
async function addPartitions(broker: Broker, producer: ProducerIdentity, outbox: Outbox): Promise<void> {
  const topics = [...outbox.batches].map(([topic, batches]) => ({ topic, partitions: [...batches.keys()] }));
  const { errors } = await sendUnchecked(broker, ADD_PARTITIONS, { ...producer, topics });
  const failures = errors
    .flatMap(({ topic, partitionErrors }) => partitionErrors.map(({ errorCode }) => ({ topic, errorCode })))
    .filter(({ errorCode }) => errorCode !== 0);
  const failure = failures.find(({ errorCode }) => errorCode !== OPERATION_NOT_ATTEMPTED) ?? failures[0];
  if (failure?.errorCode === TOPIC_AUTHORIZATION_FAILED) throw new MissingRight([onTopic("Write", failure.topic)]);
  if (failure) throw errorFromCode(failure.errorCode);
}
