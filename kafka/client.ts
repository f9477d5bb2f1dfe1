import net from "node:net";
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import tls from "node:tls";
import kafkajs, { type ISocketFactory, type Kafka, type KafkaConfig, type SASLOptions } from "kafkajs";
import { isLoopback, PATIENT_CONNECTING } from "../common/http.ts";
import type { Log } from "../common/log.ts";
import { messageOf } from "../domain/errors.ts";
import type { Trouble } from "../domain/vitals.ts";
import type { Budget } from "./budget.ts";
import { explain, isPassing, kafkaCode, type Right, topicGone, UnreachableListener } from "./failures.ts";
import { type Connection, checkConnection, type Tls } from "./options.ts";

export type { Connection, Tls };

export const REQUEST_TIMEOUT_MS = 20_000;
/** If no broker has ever answered, the address is probably wrong. Otherwise the broker is probably restarting. */
const FIRST_CONTACT_PATIENCE_MS = 3000;
const OUTAGE_PATIENCE_MS = 120_000;
/** A new topic is unknown to some brokers for a moment. */
const UNKNOWN_TOPIC_PATIENCE_MS = 8000;
/** A dead broker stays in the metadata for up to 18 s by default. A broker that stays there longer is alive. */
const LISTENER_PATIENCE_MS = 30_000;
const TROUBLE_AFTER_MS = 3000;
const THROTTLING_NOTE_EVERY_MS = 60_000;

export interface Attempts {
  readonly signal?: AbortSignal | undefined;
  /** The topic to name in the error if the broker keeps answering that it does not know the topic. */
  readonly topic?: string | undefined;
  /** The rights to name in the error if the broker does not allow the work. */
  readonly needs?: readonly Right[];
}

/** One Kafka cluster: how to connect to it, and how long to keep trying. */
export class KafkaClient {
  readonly brokers: readonly string[];
  readonly options: Pick<Connection, "replicas" | "topicConfig" | "sessionTimeoutMs">;
  readonly log: Log;
  readonly config: KafkaConfig;
  readonly kafkajs: Kafka;
  readonly openSocket: ISocketFactory;
  /** The addresses that have answered at some time. */
  readonly reached = new Set<string>();
  /** The budget of each transactional id. They are kept here so that they survive a new `fence`. */
  readonly budgets = new Map<string, Budget>();
  /** For each topic that has refused a batch as too large: the size in bytes that its batches are cut to. */
  readonly batchLimits = new Map<string, number>();
  /** Set by a watcher that has a backlog. No outage then makes it give up. */
  waitsForEver = false;
  /** The reason for each piece of work that has been failing for a while. */
  readonly #troubles = new Map<unknown, Trouble>();
  #hasWorked = false;
  #throttlingNotedMs = -Infinity;

  constructor(connection: Connection, log: Log) {
    checkConnection(connection);
    const { brokers, tls, sasl, replicas, topicConfig, sessionTimeoutMs } = connection;
    this.options = { replicas, topicConfig, sessionTimeoutMs };
    this.brokers = brokers;
    this.log = log;
    // Each broker is judged by itself, because a local one may send us on to others.
    const needsTls = (host: string) => sasl !== undefined && tls === undefined && !isLoopback(host);
    this.openSocket = (options) => openSocket(needsTls(options.host) ? { ...options, ssl: {} } : options);
    this.config = {
      brokers: [...brokers],
      clientId: `bicistream-${hostname()}-${process.pid}`,
      ssl: tls ?? false,
      sasl: sasl as SASLOptions | undefined,
      socketFactory: this.openSocket,
      connectionTimeout: 5000,
      requestTimeout: REQUEST_TIMEOUT_MS,
      // Stated in full because kafkajs takes other defaults when NODE_ENV is "test".
      retry: { retries: 3, initialRetryTime: 50, maxRetryTime: 500, factor: 0.2, multiplier: 2 },
      // Its errors reach us as exceptions. Its debug level would log requests, passwords included.
      logLevel: kafkajs.logLevel.INFO,
      logCreator: () => (entry) => log.debug({ kafkajs: entry.namespace, error: entry.log.error }, entry.log.message),
    };
    this.kafkajs = new kafkajs.Kafka(this.config);
  }

  /** Why the cluster cannot be used just now, or null. */
  get trouble(): Trouble | null {
    return this.#troubles.values().next().value ?? null;
  }

  /**
   * Does the work, and retries it after temporary failures. When it gives up, it throws an error meant for the user.
   */
  async persist<Result>(work: () => Promise<Result>, { signal, topic, needs }: Attempts = {}): Promise<Result> {
    // We add up the waits instead of reading the clock, so that a frozen process does not give up when it wakes.
    let waitedMs = 0;
    let unknownMs = 0;
    let unreachableMs = 0;
    try {
      for (let delayMs = 5; ; delayMs = Math.min(1.5 * delayMs, 500)) {
        const beganMs = performance.now();
        try {
          signal?.throwIfAborted();
          const result = await work();
          this.#hasWorked = true;
          return result;
        } catch (error) {
          signal?.throwIfAborted();
          const spentMs = delayMs + Math.min(performance.now() - beganMs, REQUEST_TIMEOUT_MS);
          waitedMs += spentMs;
          unknownMs = kafkaCode(error) === "UNKNOWN_TOPIC_OR_PARTITION" ? unknownMs + delayMs : 0;
          if (topic && unknownMs > UNKNOWN_TOPIC_PATIENCE_MS) throw topicGone(topic, error);
          unreachableMs = error instanceof UnreachableListener ? unreachableMs + spentMs : 0;
          const isOutOfPatience =
            error instanceof UnreachableListener
              ? unreachableMs > (error.isCertain ? FIRST_CONTACT_PATIENCE_MS : LISTENER_PATIENCE_MS)
              : waitedMs > (this.#hasWorked ? OUTAGE_PATIENCE_MS : FIRST_CONTACT_PATIENCE_MS);
          const mayPass = error instanceof UnreachableListener || isPassing(error);
          if (!mayPass || (isOutOfPatience && !this.waitsForEver)) throw explain(error, this.brokers, needs);
          if (waitedMs > TROUBLE_AFTER_MS) this.#note(work, error);
          await sleep(delayMs, undefined, { signal });
        }
      }
    } finally {
      if (this.#troubles.delete(work) && this.#troubles.size === 0) this.log.debug("No longer waiting for Kafka");
    }
  }

  /** Warns of throttling, so that the user knows why work is slow. It is not a `trouble`, since the work continues. */
  noteThrottling(waitMs: number): void {
    if (performance.now() - this.#throttlingNotedMs < THROTTLING_NOTE_EVERY_MS) return;
    this.#throttlingNotedMs = performance.now();
    this.log.warn({ waitMs }, "Kafka is throttling us, because we are over a quota; work goes on more slowly.");
  }

  #note(work: unknown, error: unknown): void {
    const detail = messageOf(error);
    const text = `Waiting for Kafka: ${detail}`;
    if (this.#troubles.size === 0) this.log.warn(text);
    this.#troubles.set(work, { kind: "kafka", detail, text });
  }
}

/** Like kafkajs's own, but without Nagle's delay, which costs a transaction's small requests 40 ms each. */
const openSocket: ISocketFactory = ({ host, port, ssl, onConnect }) => {
  const address = { host, port, ...PATIENT_CONNECTING };
  const socket = ssl
    ? tls.connect({ ...address, ...(net.isIP(host) ? {} : { servername: host }), ...ssl }, onConnect)
    : net.connect(address, onConnect);
  return socket.setNoDelay(true).setKeepAlive(true, 60_000);
};
