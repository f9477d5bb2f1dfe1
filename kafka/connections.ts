import net, { type Socket } from "node:net";
import type { ISocketFactory } from "kafkajs";
import { entry } from "../common/collections.ts";
import { type KafkaClient, REQUEST_TIMEOUT_MS } from "./client.ts";
import { Broker, type BrokerAddress, ConnectionPool } from "./internals.ts";
import { checkVersions } from "./versions.ts";

export const addressText = ({ host, port }: BrokerAddress): string =>
  `${net.isIPv6(host) ? `[${host}]` : host}:${port}`;

/**
 * Keeps one connection to each broker. A connection that fails is dropped and replaced by a new one. We never let
 * kafkajs reconnect it, because kafkajs would keep the half-read reply of the old socket.
 */
export class Connections {
  /** When the latest throttling that a broker has asked for ends, as a time of `performance.now()`. */
  throttledUntilMs = 0;
  readonly #brokers = new Map<string, Promise<Broker>>();
  readonly #sockets = new Set<Socket>();

  constructor(private readonly client: KafkaClient) {}

  to(address: BrokerAddress): Promise<Broker> {
    return entry(this.#brokers, addressText(address), (key) => {
      const { config, kafkajs } = this.client;
      let socket: Socket | undefined;
      const drop = () => {
        if (this.#brokers.get(key) === connecting) this.#brokers.delete(key);
        if (socket && this.#sockets.delete(socket)) socket.destroy(new Error("connection lost"));
      };
      const socketFactory: ISocketFactory = (options) => {
        if (socket) throw new Error("connection lost");
        socket = this.client.openSocket(options).on("end", drop).on("error", drop);
        // This replaces kafkajs's request time-outs, which run a timer ten times a second for each connection.
        socket.on("timeout", drop).setTimeout(REQUEST_TIMEOUT_MS);
        this.#sockets.add(socket);
        return socket;
      };
      const logger = kafkajs.logger();
      const { host, port } = address;
      const ssl = config.ssl || null;
      const options = { ...config, host, port, ssl, logger, socketFactory, enforceRequestTimeout: false };
      const connectionPool = new ConnectionPool(options);
      this.#watchThrottling(
        connectionPool,
        (timeoutMs) => socket?.timeout !== timeoutMs && socket?.setTimeout(timeoutMs),
      );
      const broker = new Broker({ connectionPool, logger });
      const connecting = broker.connect().then(() => {
        this.client.reached.add(key);
        checkVersions(key, broker.versions);
        return broker;
      });
      connecting.catch(drop);
      return connecting;
    });
  }

  close(): void {
    for (const socket of this.#sockets) socket.destroy(new Error("closed"));
  }

  /**
   * Extends the socket's time-out while we are throttled. After a throttled reply, the broker reads nothing from the
   * connection for the time that it names, and kafkajs sends nothing. That silence must not count as a time-out:
   * dropping the connection and sending again would only put us further over the quota.
   */
  #watchThrottling({ pool }: ConnectionPool, setTimeout: (timeoutMs: number) => void): void {
    let untilMs = 0;
    for (const { requestQueue } of pool) {
      const holdBack = requestQueue.maybeThrottle.bind(requestQueue);
      requestQueue.maybeThrottle = (waitMs = 0) => {
        holdBack(waitMs);
        const nowMs = performance.now();
        if (waitMs > 0) {
          untilMs = Math.max(untilMs, nowMs + waitMs);
          this.throttledUntilMs = Math.max(this.throttledUntilMs, untilMs);
          this.client.noteThrottling(waitMs);
        }
        setTimeout(REQUEST_TIMEOUT_MS + Math.max(0, Math.ceil(untilMs - nowMs)));
      };
    }
  }
}
