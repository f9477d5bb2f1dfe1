import net from "node:net";
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import tls from "node:tls";
import kafkajs, { type ISocketFactory, type Kafka, type KafkaConfig, type SASLOptions } from "kafkajs";
import { messageOf } from "../domain/errors.ts";
import type { Log } from "../domain/log.ts";
import { explain, isPassing, kafkaCode, topicGone } from "./failures.ts";

export interface Connection {
  /** Each as `host:port`. */
  readonly brokers: readonly string[];
  readonly tls?: { readonly ca?: string };
  readonly sasl?: {
    readonly mechanism: "plain" | "scram-sha-256" | "scram-sha-512";
    readonly username: string;
    readonly password: string;
  };
}

/** A broker that never answered is most likely a wrong address. One that did is most likely restarting. */
const FIRST_CONTACT_PATIENCE_MS = 3000;
const OUTAGE_PATIENCE_MS = 120_000;
/** A new topic is unknown to some brokers for a moment. */
const UNKNOWN_TOPIC_PATIENCE_MS = 8000;
const TROUBLE_AFTER_MS = 3000;

export interface Attempts {
  readonly signal?: AbortSignal | undefined;
  /** The topic to blame if the broker goes on knowing none. */
  readonly topic?: string | undefined;
}

/** One Kafka cluster: how to connect to it, and how long to keep trying. */
export class KafkaClient {
  readonly brokers: readonly string[];
  readonly log: Log;
  readonly config: KafkaConfig;
  readonly kafkajs: Kafka;
  /** For each piece of work that has been failing for a while, why. */
  readonly #troubles = new Map<unknown, string>();
  #reached = false;

  constructor({ brokers, tls, sasl }: Connection, log: Log) {
    this.brokers = brokers;
    this.log = log;
    this.config = {
      brokers: [...brokers],
      clientId: `bicistream-${hostname()}-${process.pid}`,
      ssl: tls ?? false,
      sasl: sasl as SASLOptions | undefined,
      socketFactory: openSocket,
      connectionTimeout: 5000,
      requestTimeout: 20_000,
      // Stated in full because kafkajs takes other defaults when NODE_ENV is "test".
      retry: { retries: 3, initialRetryTime: 50, maxRetryTime: 500, factor: 0.2, multiplier: 2 },
      // Its errors reach us as exceptions. Its debug level would log requests, passwords included.
      logLevel: kafkajs.logLevel.INFO,
      logCreator: () => (entry) => log.debug({ kafkajs: entry.namespace, error: entry.log.error }, entry.log.message),
    };
    this.kafkajs = new kafkajs.Kafka(this.config);
  }

  /** Why the cluster cannot be used just now, or null. */
  get trouble(): string | null {
    return this.#troubles.values().next().value ?? null;
  }

  /** Does the work, again and again while it fails in a way that may pass. Throws a sentence for the user. */
  async persist<Result>(work: () => Promise<Result>, { signal, topic }: Attempts = {}): Promise<Result> {
    // Waits are added up rather than read from the clock, so that a frozen process does not wake up out of patience.
    let waitedMs = 0;
    let unknownMs = 0;
    try {
      for (let delayMs = 5; ; delayMs = Math.min(1.5 * delayMs, 500)) {
        const beganMs = performance.now();
        try {
          signal?.throwIfAborted();
          const result = await work();
          this.#reached = true;
          return result;
        } catch (error) {
          signal?.throwIfAborted();
          const spentMs = delayMs + Math.min(performance.now() - beganMs, this.config.requestTimeout!);
          waitedMs += spentMs;
          unknownMs = kafkaCode(error) === "UNKNOWN_TOPIC_OR_PARTITION" ? unknownMs + delayMs : 0;
          if (topic && unknownMs > UNKNOWN_TOPIC_PATIENCE_MS) throw topicGone(topic, error);
          const patienceMs = this.#reached ? OUTAGE_PATIENCE_MS : FIRST_CONTACT_PATIENCE_MS;
          if (!isPassing(error) || waitedMs > patienceMs) throw explain(error, this.brokers);
          if (waitedMs > TROUBLE_AFTER_MS) this.#note(work, error);
          await sleep(delayMs, undefined, { signal });
        }
      }
    } finally {
      if (this.#troubles.delete(work) && this.#troubles.size === 0) this.log.debug("No longer waiting for Kafka");
    }
  }

  #note(work: unknown, error: unknown): void {
    const trouble = `Waiting for Kafka: ${messageOf(error)}`;
    if (this.#troubles.size === 0) this.log.warn(trouble);
    this.#troubles.set(work, trouble);
  }
}

/** Like kafkajs's own, but without Nagle's delay, which costs a transaction's small requests 40 ms each. */
export const openSocket: ISocketFactory = ({ host, port, ssl, onConnect }) => {
  const socket = ssl
    ? tls.connect({ host, port, ...(net.isIP(host) ? {} : { servername: host }), ...ssl }, onConnect)
    : net.connect({ host, port }, onConnect);
  return socket.setNoDelay(true).setKeepAlive(true, 60_000);
};
