import type { Socket } from "node:net";
import type { ISocketFactory } from "kafkajs";
import { entry } from "../domain/maps.ts";
import { type KafkaClient, openSocket } from "./client.ts";
import { kafkaCode } from "./failures.ts";
import { type Address, Broker, ConnectionPool, errorFromCode } from "./internals.ts";
import { metadata } from "./requests.ts";

/** Which broker a request is for. */
export type Route =
  | { readonly topic: string; readonly partition: number }
  | { readonly group: string }
  | { readonly transactionalId: string }
  | "any";

/**
 * One job's own connections to the cluster. A broker answers a connection's requests in order, so jobs that shared
 * one would wait for each other's long polls.
 *
 * A connection that failed is dropped, never reconnected: kafkajs would keep the half-read reply of the old socket.
 */
export class Link {
  readonly client: KafkaClient;
  readonly #brokers = new Map<string, Promise<Broker>>();
  readonly #sockets = new Set<Socket>();
  readonly #routes = new Map<string, Promise<Address>>();
  readonly #closing = new AbortController();
  readonly #until: AbortSignal | undefined;
  /** Where to ask the way: first the given brokers, then also those that they name. */
  readonly #known = new Map<string, Address>();

  /** Closes by itself when `until` aborts. */
  constructor(client: KafkaClient, until?: AbortSignal) {
    this.client = client;
    for (const address of client.brokers) {
      const colon = address.lastIndexOf(":");
      this.#learn({ host: address.slice(0, colon).replace(/^\[|\]$/g, ""), port: Number(address.slice(colon + 1)) });
    }
    this.#until = until;
    until?.addEventListener("abort", this.close);
    if (until?.aborted) this.close();
  }

  /** Does the work on the right broker, finding it anew and trying again after a failure that may pass. */
  ask<Reply>(route: Route, work: (broker: Broker) => Promise<Reply>): Promise<Reply> {
    const key = JSON.stringify(route);
    const attempt = async () => {
      try {
        return await work(await this.#connect(await entry(this.#routes, key, () => this.#find(route))));
      } catch (error) {
        if (kafkaCode(error) !== "CONCURRENT_TRANSACTIONS") this.#routes.delete(key);
        throw error;
      }
    };
    const topic = route !== "any" && "topic" in route ? route.topic : undefined;
    return this.client.persist(attempt, { signal: this.#closing.signal, topic });
  }

  /** Requests under way fail with an AbortError. */
  readonly close = (): void => {
    this.#until?.removeEventListener("abort", this.close);
    this.#closing.abort();
    for (const socket of this.#sockets) socket.destroy(new Error("closed"));
  };

  async #find(route: Route): Promise<Address> {
    const guide = await this.#anyAddress();
    if (route === "any") return guide;
    const broker = await this.#connect(guide);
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

  /** The first known broker that answers. One that does not goes to the back. */
  async #anyAddress(): Promise<Address> {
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

  #learn({ host, port }: Address): void {
    entry(this.#known, `${host}:${port}`, () => ({ host, port }));
  }

  #connect({ host, port }: Address): Promise<Broker> {
    this.#closing.signal.throwIfAborted();
    return entry(this.#brokers, `${host}:${port}`, (key) => {
      const { config, kafkajs } = this.client;
      let socket: Socket | undefined;
      const drop = () => {
        if (this.#brokers.get(key) === connecting) this.#brokers.delete(key);
        if (socket && this.#sockets.delete(socket)) socket.destroy(new Error("connection lost"));
      };
      const socketFactory: ISocketFactory = (options) => {
        if (socket) throw new Error("connection lost");
        socket = openSocket(options).on("end", drop).on("error", drop);
        // In place of kafkajs's request time-outs, which cost a timer ten times a second for each connection.
        socket.on("timeout", drop).setTimeout(config.requestTimeout!);
        this.#sockets.add(socket);
        return socket;
      };
      const logger = kafkajs.logger();
      const ssl = config.ssl || null;
      const options = { ...config, host, port, ssl, logger, socketFactory, enforceRequestTimeout: false };
      const broker = new Broker({ connectionPool: new ConnectionPool(options), logger });
      const connecting = broker.connect().then(() => broker);
      connecting.catch(drop);
      return connecting;
    });
  }
}

const UNKNOWN_TOPIC_OR_PARTITION = 3;
const LEADER_NOT_AVAILABLE = 5;
