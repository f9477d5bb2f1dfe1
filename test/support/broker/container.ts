import { GenericContainer, getContainerRuntimeClient, Wait } from "testcontainers";
import { freePort } from "./ports.ts";
import { testProperties } from "./properties.ts";

export const image = process.env.KAFKA_IMAGE || "apache/kafka:4.4.0";

export function hasDockerEngine(): Promise<boolean> {
  return getContainerRuntimeClient().then(
    () => true,
    () => false,
  );
}

/** Testcontainers publishes ports on every interface, and has no option to prevent that. */
class LoopbackContainer extends GenericContainer {
  withLoopbackPort(container: number, host: number): this {
    this.withExposedPorts({ container, host });
    this.hostConfig.PortBindings = { [`${container}/tcp`]: [{ HostIp: "127.0.0.1", HostPort: String(host) }] };
    return this;
  }
}

export async function startContainer(): Promise<{ brokers: string; stop(): Promise<unknown> }> {
  // Kafka tells clients its address, so the host's port must be known before it starts.
  const port = await freePort();
  const properties = Object.entries({
    ...testProperties(1),
    "node.id": "0",
    listeners: "PLAINTEXT://:9092,INTERNAL://:9094,CONTROLLER://:9093",
    "advertised.listeners": `PLAINTEXT://127.0.0.1:${port},INTERNAL://127.0.0.1:9094`,
    "listener.security.protocol.map": "PLAINTEXT:PLAINTEXT,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT",
    "inter.broker.listener.name": "INTERNAL",
    "controller.quorum.voters": "0@127.0.0.1:9093",
  });
  const variables = properties.map(([name, value]) => [`KAFKA_${name.toUpperCase().replaceAll(".", "_")}`, value]);
  const container = await new LoopbackContainer(image)
    .withLoopbackPort(9092, port)
    .withEnvironment({ ...Object.fromEntries(variables), CLUSTER_ID: "YmljaXN0cmVhbS10ZXN0cw" })
    .withWaitStrategy(Wait.forLogMessage("Kafka Server started"))
    .withStartupTimeout(120_000)
    .start();
  return { brokers: `127.0.0.1:${port}`, stop: () => container.stop() };
}
