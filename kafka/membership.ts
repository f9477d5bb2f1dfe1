import { EventEmitter, once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { Consumer } from "kafkajs";
import { Observable } from "rxjs";
import type { KafkaClient } from "./client.ts";
import { onGroup, onTopic } from "./failures.ts";
import { Link } from "./link.ts";
import { committedOffsets } from "./offsets.ts";
import { DEFAULT_SESSION_TIMEOUT_MS } from "./options.ts";
import type { Topic } from "./outbox.ts";

const HEARTBEAT_MS = 400;
/** How long a consumer with nothing to fetch sleeps, which is how long it takes to notice that it should stop. */
const NAP_MS = 200;
const LONGEST_LEAVE_MS = 2000;

/**
 * Membership of a consumer group. kafkajs's consumer joins, rebalances and sends heartbeats, but its topic is paused.
 * The owner of a partition reads it with its own reader, so no amount of work can delay a heartbeat or outlive an
 * assignment.
 */
export class Membership {
  readonly #events = new EventEmitter().setMaxListeners(0);
  #left: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly client: KafkaClient,
    private readonly group: string,
    private readonly topic: Topic,
  ) {}

  /**
   * Joins the group when subscribed to, and leaves when unsubscribed from. It emits our partitions after each
   * rebalance, and an empty list when a rebalance begins. Even if we get the same partition back, another member may
   * have owned it in between.
   */
  readonly assignments = new Observable<readonly number[]>((subscriber) => {
    const leaving = new AbortController();
    const attend = async () => {
      while (!leaving.signal.aborted) await this.#attend((partitions) => subscriber.next(partitions), leaving.signal);
    };
    this.#left = attend().catch((error: unknown) => subscriber.error(error));
    return () => leaving.abort();
  });

  /** Resolves at the next good heartbeat, which shows that the assignment still held a moment ago. */
  async confirmed(signal: AbortSignal): Promise<void> {
    await once(this.#events, "heartbeat", { signal });
  }

  /** Resolves when we have left the group, or after `LONGEST_LEAVE_MS`. */
  async left(): Promise<void> {
    await Promise.race([this.#left, sleep(LONGEST_LEAVE_MS, undefined, { ref: false })]);
  }

  /** Runs one kafkajs consumer, from joining until it crashes or we leave. */
  async #attend(assign: (partitions: readonly number[]) => void, signal: AbortSignal): Promise<void> {
    const topic = this.topic.name;
    const { sessionTimeoutMs = DEFAULT_SESSION_TIMEOUT_MS } = this.client.options;
    const join = async () => {
      await this.#awaitCoordinator(signal);
      const consumer = this.client.kafkajs.consumer({
        groupId: this.group,
        sessionTimeout: sessionTimeoutMs,
        rebalanceTimeout: sessionTimeoutMs,
        heartbeatInterval: HEARTBEAT_MS - NAP_MS / 2,
        maxWaitTimeInMs: NAP_MS,
        allowAutoTopicCreation: false,
        retry: { ...this.client.config.retry, restartOnFailure: async () => false },
      });
      try {
        await this.#run(consumer, assign, signal);
      } finally {
        assign([]);
        await consumer.disconnect();
      }
    };
    await this.client.persist(join, { signal, topic, needs: [onGroup("Read", this.group), onTopic("Read", topic)] });
  }

  /**
   * Throws if the consumer never joined. After a join, a crash just returns, so the next consumer's retries start anew.
   */
  async #run(consumer: Consumer, assign: (partitions: readonly number[]) => void, signal: AbortSignal): Promise<void> {
    const topic = this.topic.name;
    const { GROUP_JOIN, REBALANCING, HEARTBEAT, CRASH } = consumer.events;
    const life = new EventEmitter();
    const ended = once(life, "crash", { signal }).catch(() => []);
    let joined = false;
    consumer.on(GROUP_JOIN, ({ payload }) => {
      joined = true;
      consumer.pause([{ topic }]);
      assign(payload.memberAssignment[topic] ?? []);
    });
    consumer.on(REBALANCING, () => assign([]));
    consumer.on(HEARTBEAT, () => this.#events.emit("heartbeat"));
    consumer.on(CRASH, ({ payload }) => life.emit("crash", payload.error));
    try {
      await consumer.connect();
      await consumer.subscribe({ topic });
      await consumer.run({ autoCommit: false, eachBatch: async () => {} });
      const [error] = await ended;
      if (error && !joined) throw error;
    } finally {
      life.emit("crash");
    }
  }

  /** On a new cluster the coordinator takes a moment to exist, and kafkajs gives up on it. */
  async #awaitCoordinator(signal: AbortSignal): Promise<void> {
    const link = new Link(this.client, signal);
    await committedOffsets(link, this.group, this.topic).finally(link.close);
  }
}
