import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { BicistreamError, codeOf } from "../../domain/errors.ts";

export const DEFAULT_IMAGE = "apache/kafka:4.4.0";

/** If any setting is given, the image drops all of its own. So this list must be complete. */
const propertiesFor = (port: number) => ({
  "node.id": "0",
  "process.roles": "broker,controller",
  listeners: "PLAINTEXT://:9092,INTERNAL://:9094,CONTROLLER://:9093",
  "advertised.listeners": `PLAINTEXT://127.0.0.1:${port},INTERNAL://127.0.0.1:9094`,
  "listener.security.protocol.map": "PLAINTEXT:PLAINTEXT,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT",
  "inter.broker.listener.name": "INTERNAL",
  "controller.listener.names": "CONTROLLER",
  "controller.quorum.voters": "0@127.0.0.1:9093",
  // By default, the topics of groups and transactions need three brokers.
  "offsets.topic.replication.factor": "1",
  "transaction.state.log.replication.factor": "1",
  "transaction.state.log.min.isr": "1",
  // These only save time.
  "offsets.topic.num.partitions": "1",
  "transaction.state.log.num.partitions": "1",
  "group.initial.rebalance.delay.ms": "0",
});

function noBroker(lack: string, cause: unknown): never {
  const message = `There is no Kafka for the tests. ${lack}, or name a running broker in KAFKA_BROKERS, as HOST:PORT.`;
  throw new BicistreamError("BROKER_MISSING", message, { cause });
}

/** Starts one broker in Docker, on loopback. */
export async function startContainer(image: string, properties: Readonly<Record<string, string>> = {}) {
  const { GenericContainer, getContainerRuntimeClient, Wait } = await import("testcontainers").catch(
    (error: unknown) =>
      codeOf(error) === "ERR_MODULE_NOT_FOUND"
        ? noBroker(
            'Run "npm install --save-dev testcontainers" (on Node.js 20, testcontainers@11) and start Docker',
            error,
          )
        : Promise.reject(error),
  );
  await getContainerRuntimeClient().catch((error: unknown) => noBroker("Install and start Docker", error));

  /** Testcontainers publishes a port on every interface, and this broker asks for no password. */
  class LoopbackContainer extends GenericContainer {
    withLoopbackPort(container: number, host: number): this {
      this.withExposedPorts({ container, host });
      this.hostConfig.PortBindings = { [`${container}/tcp`]: [{ HostIp: "127.0.0.1", HostPort: String(host) }] };
      return this;
    }
  }

  // Kafka tells clients its address, so the host's port must be known before it starts.
  const port = await freePort();
  const variables = Object.entries({ ...propertiesFor(port), ...properties }).map(([name, value]) => [
    `KAFKA_${name.toUpperCase().replaceAll(".", "_")}`,
    value,
  ]);
  const container = await new LoopbackContainer(image)
    .withLoopbackPort(9092, port)
    .withEnvironment({ ...Object.fromEntries(variables), CLUSTER_ID: "YmljaXN0cmVhbS10ZXN0cw" })
    .withWaitStrategy(Wait.forLogMessage("Kafka Server started"))
    .withStartupTimeout(180_000)
    .start();
  return { address: `127.0.0.1:${port}`, stop: async () => void (await container.stop()) };
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}
