import kafkajs, { type Admin } from "kafkajs";
import { BicistreamError } from "../domain/errors.ts";
import type { KafkaClient } from "./client.ts";
import { kafkaCode } from "./failures.ts";
import { errorFromCode } from "./internals.ts";
import type { Link } from "./link.ts";
import type { Topic } from "./outbox.ts";
import { metadata } from "./requests.ts";

const UNKNOWN_TOPIC = 3;
const MOST_REPLICAS = 3;

export interface NewTopic extends Topic {
  /** Keeps each key's last value. Otherwise every record is kept, for ever. */
  readonly compacted: boolean;
}

function withAdmin<Result>(client: KafkaClient, work: (admin: Admin) => Promise<Result>): Promise<Result> {
  return client.persist(async () => {
    const admin = client.kafkajs.admin();
    try {
      await admin.connect();
      return await work(admin);
    } finally {
      await admin.disconnect();
    }
  });
}

/** How many partitions each of these topics has. Those that do not exist are absent. */
export function partitionCounts(link: Link, topics: readonly string[]): Promise<Map<string, number>> {
  return link.ask("any", async (broker) => {
    const existing = (await metadata(broker, topics)).topicMetadata.filter((t) => t.topicErrorCode !== UNKNOWN_TOPIC);
    for (const { topicErrorCode } of existing) if (topicErrorCode !== 0) throw errorFromCode(topicErrorCode);
    return new Map(existing.map(({ topic, partitionMetadata }) => [topic, partitionMetadata.length]));
  });
}

/** Creates those that do not exist, and tells how many partitions each really has. */
export async function ensureTopics(link: Link, topics: readonly NewTopic[]): Promise<Map<string, number>> {
  const names = topics.map(({ name }) => name);
  const before = await partitionCounts(link, names);
  await withAdmin(link.client, async (admin) => {
    const replicas = Math.min(MOST_REPLICAS, (await admin.describeCluster()).brokers.length);
    const missing = topics.filter(({ name }) => !before.has(name));
    // kafkajs's own wait for leaders throws while metadata lags.
    if (missing.length > 0)
      await admin.createTopics({ waitForLeaders: false, topics: missing.map((t) => spec(t, replicas)) });
    for (const topic of topics)
      if (before.has(topic.name) && !topic.compacted) await refuseCompacted(admin, topic.name);
  });
  await Promise.all(names.map((topic) => link.ask({ topic, partition: 0 }, async () => {})));
  return partitionCounts(link, names);
}

function spec({ name, partitions, compacted }: NewTopic, replicas: number) {
  const config = {
    "cleanup.policy": compacted ? "compact" : "delete",
    "retention.ms": -1,
    "retention.bytes": -1,
    "min.insync.replicas": Math.max(1, replicas - 1),
    "compression.type": "producer",
    "max.message.bytes": 2 ** 20,
    // Compaction never touches the segment being written, which by default grows to 1 GB.
    ...(compacted && { "segment.bytes": 32 * 2 ** 20 }),
  };
  const configEntries = Object.entries(config).map(([key, value]) => ({ name: key, value: String(value) }));
  return { topic: name, numPartitions: partitions, replicationFactor: replicas, configEntries };
}

async function refuseCompacted(admin: Admin, name: string): Promise<void> {
  const resources = [{ type: kafkajs.ConfigResourceTypes.TOPIC, name, configNames: ["cleanup.policy"] }];
  const described = await admin.describeConfigs({ resources, includeSynonyms: false });
  if (!described.resources[0]?.configEntries[0]?.configValue.includes("compact")) return;
  const message = `The topic ${name} exists and is compacted, which would drop records; delete it or use another --name.`;
  throw new BicistreamError("PIPELINE_MISMATCH", message);
}

export interface Member {
  readonly clientId: string;
  readonly partitions: readonly number[];
}

export function groupMembers(client: KafkaClient, group: string): Promise<Member[]> {
  return withAdmin(client, async (admin) => {
    const members = (await admin.describeGroups([group])).groups[0]?.members ?? [];
    return members.map(({ clientId, memberAssignment }) => {
      const decoded =
        memberAssignment.length > 0 ? kafkajs.AssignerProtocol.MemberAssignment.decode(memberAssignment) : null;
      return { clientId, partitions: Object.values(decoded?.assignment ?? {}).flat() };
    });
  });
}

export const listGroups = (client: KafkaClient): Promise<string[]> =>
  withAdmin(client, async (admin) => (await admin.listGroups()).groups.map(({ groupId }) => groupId));

/** Waits for their members to leave. */
export async function deleteGroups(client: KafkaClient, groups: readonly string[]): Promise<void> {
  for (const group of groups) {
    await withAdmin(client, async (admin) => {
      const [described] = (await admin.describeGroups([group])).groups;
      if (described?.members.length) throw new kafkajs.KafkaJSError(`The group ${group} still has members`);
      if ((await admin.listGroups()).groups.some(({ groupId }) => groupId === group)) await admin.deleteGroups([group]);
    });
  }
}

/** Resolves when the broker that we ask no longer knows them. */
export async function deleteTopics(link: Link, names: readonly string[]): Promise<void> {
  await withAdmin(link.client, async (admin) => {
    const topics = [...(await partitionCounts(link, names)).keys()];
    if (topics.length === 0) return;
    await admin.deleteTopics({ topics, timeout: 15_000 }).catch((error: unknown) => {
      if (kafkaCode(error) !== "UNKNOWN_TOPIC_OR_PARTITION") throw error;
    });
    if ((await partitionCounts(link, names)).size > 0) throw new kafkajs.KafkaJSError("Still deleting topics");
  });
}
