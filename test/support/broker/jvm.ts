import { randomBytes } from "node:crypto";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { classPath } from "../java/toolchain.ts";
import { makeCredentials } from "./credentials.ts";
import { JvmNode } from "./jvm-node.ts";
import { freePort } from "./ports.ts";
import { testProperties } from "./properties.ts";

export interface ClusterOptions {
  /** The default is 1. With 3, one node may be down at a time. */
  nodes?: number;
  /** How many of them, from node 0 on, are controllers too. By default, all. */
  controllers?: number;
  /** Adds a TLS and a SASL listener beside the plain one. */
  secure?: boolean;
  properties?: Record<string, string>;
  /** The port of node 0. The other nodes get the following ports. By default, all get free ports. */
  port?: number;
  /** Replaces the options that favour a quick start over throughput. */
  jvmOptions?: string[];
}

/** Nodes count from 0, and a node's number is its broker id. */
export interface Cluster {
  brokers: string;
  /** Holds each node's `data-N` and `N.log`. */
  folder: string;
  kill(node: number): Promise<void>;
  freeze(node: number): void;
  thaw(node: number): void;
  stopNode(node: number): Promise<void>;
  /** On the same data and ports. Resolves when the node is serving. */
  startNode(node: number): Promise<void>;
  stop(): Promise<void>;
  /** `saslBrokers` speak SASL_SSL with PLAIN, SCRAM-SHA-256 and SCRAM-SHA-512. */
  secure?: { tlsBrokers: string; saslBrokers: string; caFile: string; username: string; password: string };
}

/** A real Kafka cluster in KRaft mode on this machine's JVM, listening on loopback only. */
export async function startCluster(options: ClusterOptions = {}): Promise<Cluster> {
  await classPath();
  const folder = await mkdtemp(join(tmpdir(), "bicistream-kafka-"));
  const credentials = options.secure ? await makeCredentials(folder) : undefined;
  const ids = Array.from({ length: options.nodes ?? 1 }, (_, id) => id);
  const voters = options.controllers ?? ids.length;
  const addresses = (first?: number) =>
    Promise.all(ids.map(async (id) => `127.0.0.1:${first ? first + id : await freePort()}`));
  const [plain, controllers] = [await addresses(options.port), await addresses()];
  const [tls, sasl] = [await addresses(), await addresses()];
  const format = ["--cluster-id", `A${randomBytes(16).toString("base64url").slice(1)}`];

  const nodes = await Promise.all(
    ids.map(async (id) => {
      const secureListeners = credentials ? `,SSL://${tls[id]},SASL_SSL://${sasl[id]}` : "";
      const file = join(folder, `${id}.properties`);
      const properties = Object.entries({
        ...testProperties(ids.length),
        "node.id": id,
        ...(id >= voters && { "process.roles": "broker" }),
        "log.dirs": join(folder, `data-${id}`),
        listeners: `PLAINTEXT://${plain[id]}${id < voters ? `,CONTROLLER://${controllers[id]}` : ""}${secureListeners}`,
        "listener.security.protocol.map": "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SSL:SSL,SASL_SSL:SASL_SSL",
        "controller.quorum.voters": controllers
          .slice(0, voters)
          .map((address, voter) => `${voter}@${address}`)
          .join(),
        ...credentials?.properties,
        ...options.properties,
      });
      await writeFile(file, properties.map(([name, value]) => `${name}=${value}\n`).join(""));
      return new JvmNode(file, [...format, ...(credentials?.formatOptions ?? [])], options.jvmOptions);
    }),
  );

  const cluster: Cluster = {
    brokers: plain.join(),
    folder,
    freeze: (node) => nodes[node]!.signal("SIGSTOP"),
    thaw: (node) => nodes[node]!.signal("SIGCONT"),
    kill: (node) => nodes[node]!.end("SIGKILL"),
    stopNode: (node) => nodes[node]!.end("SIGTERM"),
    startNode: (node) => nodes[node]!.start(),
    async stop() {
      await Promise.all(ids.map(cluster.kill));
      await rm(folder, { recursive: true, force: true });
    },
  };
  if (credentials) {
    const { caFile, username, password } = credentials;
    cluster.secure = { tlsBrokers: tls.join(), saslBrokers: sasl.join(), caFile, username, password };
  }
  try {
    await Promise.all(ids.map(cluster.startNode));
  } catch (error) {
    await cluster.stop();
    throw error;
  }
  return cluster;
}
