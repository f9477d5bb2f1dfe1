import { setTimeout as sleep } from "node:timers/promises";
import { entry } from "../common/collections.ts";
import type { KafkaClient } from "./client.ts";
import { addressText, Connections } from "./connections.ts";
import { isPassing, kafkaCode, type Right, UnreachableListener } from "./failures.ts";
import { type Broker, type BrokerAddress, errorFromCode, metadata } from "./internals.ts";

/** Which broker a request is for. */
export type RequestTarget =
  | { readonly topic: string; readonly partition: number }
  | { readonly group: string }
  | { readonly transactionalId: string }
  | "controller"
  | "any";

const UNKNOWN_TOPIC_OR_PARTITION = 3;
const LEADER_NOT_AVAILABLE = 5;
const NOT_CONTROLLER = 41;

/**
 * One job's own connections to the cluster. A broker answers a connection's requests in order, so jobs that shared
 * one would wait for each other's long polls.
 */
export class Link {
  readonly client: KafkaClient;
  readonly #connections: Connections;
  readonly #routes = new Map<string, Promise<BrokerAddress>>();
  readonly #closing = new AbortController();
  readonly #until: AbortSignal | undefined;
  /** The brokers that we can ask for metadata: first those that the user gave, then those that they name. */
  readonly #known = new Map<string, BrokerAddress>();

  /** The link closes by itself when `until` aborts. */
  constructor(client: KafkaClient, until?: AbortSignal) {
    this.client = client;
    this.#connections = new Connections(client);
    for (const address of client.brokers) {
      const colon = address.lastIndexOf(":");
      this.#learn({ host: address.slice(0, colon).replace(/^\[|\]$/g, ""), port: Number(address.slice(colon + 1)) });
    }
    this.#until = until;
    until?.addEventListener("abort", this.close);
    if (until?.aborted) this.close();
  }

  /** When the latest throttling of this link ends, as a time of `performance.now()`. */
  get throttledUntilMs(): number {
    return this.#connections.throttledUntilMs;
  }

  /**
   * Does the work on the broker that `route` selects. After a temporary failure, it looks the broker up again and
   * retries. If the broker does not allow the work, the error names the missing right among `needs`.
   */
  ask<Reply>(
    route: RequestTarget,
    work: (broker: Broker) => Promise<Reply>,
    needs: readonly Right[] = [],
  ): Promise<Reply> {
    const key = JSON.stringify(route);
    const attempt = async () => {
      try {
        const address = await entry(this.#routes, key, () => this.#find(route));
        return await work(await this.#connect(address).catch((error: unknown) => this.#blame(address, error)));
      } catch (error) {
        if (kafkaCode(error) !== "CONCURRENT_TRANSACTIONS") this.#routes.delete(key);
        throw error;
      }
    };
    const topic = typeof route === "object" && "topic" in route ? route.topic : undefined;
    return this.client.persist(attempt, { signal: this.#closing.signal, topic, needs });
  }

  /** Fails with an AbortError when the link closes. */
  pause(ms: number): Promise<void> {
    return sleep(ms, undefined, { signal: this.#closing.signal });
  }

  /** Closes the link. Requests in progress fail with an AbortError. */
  readonly close = (): void => {
    this.#until?.removeEventListener("abort", this.close);
    this.#closing.abort();
    this.#connections.close();
  };

  async #find(route: RequestTarget): Promise<BrokerAddress> {
    const guide = await this.#anyAddress();
    if (route === "any") return guide;
    const broker = await this.#connect(guide);
    if (route === "controller") {
      const { brokers, controllerId } = await metadata(broker, []);
      return brokers.find(({ nodeId }) => nodeId === controllerId) ?? Promise.reject(errorFromCode(NOT_CONTROLLER));
    }
    if (!("topic" in route)) {
      const [groupId, coordinatorType] = "group" in route ? [route.group, 0] : [route.transactionalId, 1];
      return (await broker.findGroupCoordinator({ groupId, coordinatorType })).coordinator;
    }
    const { brokers, topicMetadata } = await metadata(broker, [route.topic]);
    for (const address of brokers) this.#learn(address);
    const { topicErrorCode, partitionMetadata } = topicMetadata[0]!;
    if (topicErrorCode !== 0) throw errorFromCode(topicErrorCode);
    const partition = partitionMetadata.find(({ partitionId }) => partitionId === route.partition);
    const leader = brokers.find(({ nodeId }) => nodeId === partition?.leader);
    if (!leader) throw errorFromCode(partition ? LEADER_NOT_AVAILABLE : UNKNOWN_TOPIC_OR_PARTITION);
    return leader;
  }

  /** The first known broker that answers. A broker that does not answer moves to the end of the list. */
  async #anyAddress(): Promise<BrokerAddress> {
    let failure: unknown;
    for (const [key, address] of [...this.#known]) {
      try {
        await this.#connect(address);
        return address;
      } catch (error) {
        failure ??= error;
        this.#known.delete(key);
        this.#known.set(key, address);
      }
    }
    throw failure;
  }

  /**
   * Explains a failure to connect. If an advertised address has never answered, either it is wrong or its broker is
   * down. If a broker answers us while no advertised address does, then at least that broker advertises a wrong
   * address.
   */
  async #blame(address: BrokerAddress, error: unknown): Promise<never> {
    const text = addressText(address);
    if (this.client.reached.has(text) || !isPassing(error)) throw error;
    const { brokers } = await metadata(await this.#connect(await this.#anyAddress()), []);
    const others = brokers.filter((other) => addressText(other) !== text);
    if (others.length === brokers.length) throw error;
    const isCertain = await Promise.any(others.map((other) => this.#connect(other))).then(
      () => false,
      () => true,
    );
    throw new UnreachableListener(text, isCertain, error);
  }

  #learn({ host, port }: BrokerAddress): void {
    entry(this.#known, addressText({ host, port }), () => ({ host, port }));
  }

  async #connect(address: BrokerAddress): Promise<Broker> {
    this.#closing.signal.throwIfAborted();
    return this.#connections.to(address);
  }
}
