import { once } from "node:events";
import { createServer } from "node:net";
import { GenericContainer, Wait } from "testcontainers";

/** Publishes on loopback only. Testcontainers would use every interface, and this broker asks for no password. */
class LoopbackContainer extends GenericContainer {
  withLoopbackPort(port) {
    this.withExposedPorts({ container: port, host: port });
    this.hostConfig.PortBindings = { [`${port}/tcp`]: [{ HostIp: "127.0.0.1", HostPort: String(port) }] };
    return this;
  }
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Starts one broker in Docker. */
export async function startKafka(image = process.env.KAFKA_IMAGE || "apache/kafka:4.4.0") {
  // Kafka tells clients its address, so the port must be known before it starts.
  const port = await freePort();
  const container = await new LoopbackContainer(image)
    .withLoopbackPort(port)
    // If any KAFKA_ variable is set, the image drops all of its default settings. So this list must be complete.
    .withEnvironment({
      CLUSTER_ID: "YmljaXN0cmVhbS10ZXN0cw",
      KAFKA_NODE_ID: "1",
      KAFKA_PROCESS_ROLES: "broker,controller",
      KAFKA_LISTENERS: `PLAINTEXT://:${port},CONTROLLER://:9093`,
      KAFKA_ADVERTISED_LISTENERS: `PLAINTEXT://127.0.0.1:${port}`,
      KAFKA_CONTROLLER_LISTENER_NAMES: "CONTROLLER",
      KAFKA_CONTROLLER_QUORUM_VOTERS: "1@127.0.0.1:9093",
      // bicistream uses transactions and groups, whose internal topics need three brokers by default.
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1",
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1",
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1",
      // These only save time.
      KAFKA_OFFSETS_TOPIC_NUM_PARTITIONS: "1",
      KAFKA_TRANSACTION_STATE_LOG_NUM_PARTITIONS: "1",
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0",
    })
    .withWaitStrategy(Wait.forLogMessage("Kafka Server started"))
    .withStartupTimeout(180_000)
    .start();
  return { address: `127.0.0.1:${port}`, stop: () => container.stop() };
}
