import kafkajs, { type Admin } from "kafkajs";
import { BicistreamError } from "../domain/errors.ts";
import type { KafkaClient } from "./client.ts";
import {
  isPassing,
  kafkaCode,
  MissingRight,
  onGroup,
  onTopic,
  type Right,
  TOPIC_AUTHORIZATION_FAILED,
} from "./failures.ts";
import { errorFromCode, metadata, protocol, sendUnchecked } from "./internals.ts";
import { Link } from "./link.ts";
import type { Topic } from "./outbox.ts";
import { checkVersions, TO_CREATE_TOPICS } from "./versions.ts";

const UNKNOWN_TOPIC = 3;

async function withAdmin<Result>(client: KafkaClient, needs: Right[], work: (admin: Admin) => Promise<Result>) {
  // kafkajs's admin would retry an unreachable advertised address for minutes. A link fails sooner, and names it.
  const link = new Link(client);
  await link.ask("controller", async () => {}).finally(link.close);
  const attempt = async () => {
    const admin = client.kafkajs.admin();
    try {
      await admin.connect();
      return await work(admin);
    } finally {
      await admin.disconnect();
    }
  };
  return client.persist(attempt, { needs });
}

/** How many partitions each of these topics has. Those that do not exist are absent. */
export function partitionCounts(link: Link, topics: readonly string[]): Promise<Map<string, number>> {
  return link.ask("any", async (broker) => {
    const existing = (await metadata(broker, topics)).topicMetadata.filter((t) => t.topicErrorCode !== UNKNOWN_TOPIC);
    for (const { topic, topicErrorCode } of existing) {
      if (topicErrorCode === TOPIC_AUTHORIZATION_FAILED) throw new MissingRight([onTopic("Describe", topic)]);
      if (topicErrorCode !== 0) throw errorFromCode(topicErrorCode);
    }
    return new Map(existing.map(({ topic, partitionMetadata }) => [topic, partitionMetadata.length]));
  });
}

export interface GroupMember {
  readonly clientId: string;
  readonly topics: readonly string[];
  readonly partitions: readonly number[];
}

export function groupMembers(client: KafkaClient, group: string): Promise<GroupMember[]> {
  return withAdmin(client, [onGroup("Describe", group)], async (admin) => {
    const members = (await admin.describeGroups([group])).groups[0]?.members ?? [];
    return members.map(({ clientId, memberAssignment }) => {
      const decoded =
        memberAssignment.length > 0 ? kafkajs.AssignerProtocol.MemberAssignment.decode(memberAssignment) : null;
      const { assignment = {} } = decoded ?? {};
      return { clientId, topics: Object.keys(assignment), partitions: Object.values(assignment).flat() };
    });
  });
}

/** Lists the groups that we have the right to describe. */
export const listGroups = (client: KafkaClient): Promise<string[]> =>
  withAdmin(client, [], async (admin) => (await admin.listGroups()).groups.map(({ groupId }) => groupId));

/** Deletes the groups, after waiting for their members to leave. */
export async function deleteGroups(client: KafkaClient, groups: readonly string[]): Promise<void> {
  for (const group of groups) {
    await withAdmin(client, [onGroup("Delete", group)], async (admin) => {
      const [described] = (await admin.describeGroups([group])).groups;
      if (described?.members.length) throw new kafkajs.KafkaJSError(`The group ${group} still has members`);
      if (!(await admin.listGroups()).groups.some(({ groupId }) => groupId === group)) return;
      await admin.deleteGroups([group]).catch((error: unknown) => {
        // kafkajs hides the broker's code under a message of its own.
        throw (error instanceof kafkajs.KafkaJSDeleteGroupsError && error.groups[0]?.error) || error;
      });
    });
  }
}

/** Deletes the topics. Resolves when the broker that we ask no longer knows them. */
export async function deleteTopics(link: Link, names: readonly string[]): Promise<void> {
  const needs = names.map((name) => onTopic("Delete", name));
  await withAdmin(link.client, needs, async (admin) => {
    const topics = [...(await partitionCounts(link, names)).keys()];
    if (topics.length === 0) return;
    await admin.deleteTopics({ topics, timeout: 15_000 }).catch((error: unknown) => {
      if (kafkaCode(error) !== "UNKNOWN_TOPIC_OR_PARTITION") throw error;
    });
    if ((await partitionCounts(link, names)).size > 0) throw new kafkajs.KafkaJSError("Still deleting topics");
  });
}

/** A topic's settings, under Kafka's names, such as `retention.ms`. */
export type TopicConfig = Readonly<Record<string, string>>;

interface Described {
  resources: { errorCode: number; configEntries: { configName: string; configValue: string | null }[] }[];
}

const DESCRIBE_CONFIGS = protocol<Described>("describeConfigs/v2");
const TOPIC_RESOURCE = 2;

/** All the settings in effect for a topic, including the broker's defaults. */
export function describeTopic(link: Link, name: string): Promise<TopicConfig> {
  const fields = { resources: [{ type: TOPIC_RESOURCE, name }], includeSynonyms: false };
  return link.ask(
    { topic: name, partition: 0 },
    async (broker) => {
      const { resources } = await sendUnchecked(broker, DESCRIBE_CONFIGS, fields);
      for (const { errorCode } of resources) if (errorCode !== 0) throw errorFromCode(errorCode);
      const entries = resources.flatMap(({ configEntries }) => configEntries);
      return Object.fromEntries(entries.map(({ configName, configValue }) => [configName, configValue ?? ""]));
    },
    [onTopic("DescribeConfigs", name)],
  );
}

/** Like `describeTopic`, but returns null if we lack the right to see the settings. */
export const describeTopicIfAllowed = (link: Link, name: string): Promise<TopicConfig | null> =>
  describeTopic(link, name).catch((error: unknown) => (error instanceof MissingRight ? null : Promise.reject(error)));

export const cleanupPolicies = (config: TopicConfig): string[] =>
  (config["cleanup.policy"] ?? "delete").split(",").map((policy) => policy.trim());

const compacted = new WeakMap<Link, Set<string>>();

/** Only "true" is cached. A compacted topic asks this at every gap, while "false" leads to an error anyway. */
export async function mayBeCompacted(link: Link, name: string): Promise<boolean> {
  const known = compacted.get(link) ?? new Set();
  if (known.has(name)) return true;
  const config = await describeTopicIfAllowed(link, name);
  if (config && !cleanupPolicies(config).includes("compact")) return false;
  compacted.set(link, known.add(name));
  return true;
}

export const USUAL_REPLICAS = 3;

export interface NewTopic extends Topic {
  /** A compacted topic keeps each key's last value. Any other topic keeps every record for ever. */
  readonly compacted: boolean;
  /** Compaction leaves every record alone until it is this old. */
  readonly sparedMs?: number;
}

/**
 * The settings of a new topic. We set only those that exact results depend on, since managed services refuse many
 * others. An empty override removes a setting.
 */
export function configOf(
  { compacted, sparedMs }: NewTopic,
  replicas: number,
  overrides: TopicConfig = {},
): TopicConfig {
  const config = {
    "cleanup.policy": compacted ? "compact" : "delete",
    ...(!compacted && { "retention.ms": "-1", "retention.bytes": "-1" }),
    ...(sparedMs && { "min.compaction.lag.ms": String(sparedMs) }),
    "min.insync.replicas": replicas >= USUAL_REPLICAS ? "2" : "1",
    ...overrides,
  };
  return Object.fromEntries(Object.entries(config).filter(([, value]) => value !== ""));
}

/** Creates the topics that do not exist, and returns how many partitions each topic really has. */
export async function ensureTopics(link: Link, topics: readonly NewTopic[]): Promise<Map<string, number>> {
  const names = topics.map(({ name }) => name);
  const existing = await partitionCounts(link, names);
  const missing = topics.filter(({ name }) => !existing.has(name));
  await Promise.all(missing.map((topic) => create(link, topic, link.client.options.replicas ?? USUAL_REPLICAS)));
  await Promise.all(names.map((topic) => link.ask({ topic, partition: 0 }, async () => {})));
  return partitionCounts(link, names);
}

type Created = { topicErrors: { errorCode: number; errorMessage: string | null }[] };
const CREATE_TOPICS = protocol<Created>("createTopics/v3");
const CREATE_TIMEOUT_MS = 15_000;
const TOPIC_ALREADY_EXISTS = 36;
const INVALID_REPLICATION_FACTOR = 38;

/**
 * Creates a topic with three replicas by default, and with fewer only if the controller says that three are too many.
 * We do not simply count the brokers in the metadata, which lists only those that are up: a topic made while one is
 * down would have too few replicas for ever. The controller knows all brokers.
 */
async function create(link: Link, topic: NewTopic, replicas: number): Promise<void> {
  const { options } = link.client;
  const config = configOf(topic, replicas, options.topicConfig);
  const configEntries = Object.entries(config).map(([name, value]) => ({ name, value }));
  const topics = [{ topic: topic.name, numPartitions: topic.partitions, replicationFactor: replicas, configEntries }];
  const refusal = await link.ask(
    "controller",
    async (broker) => {
      checkVersions(broker.brokerAddress, broker.versions, TO_CREATE_TOPICS);
      const { topicErrors } = await sendUnchecked(broker, CREATE_TOPICS, { topics, timeout: CREATE_TIMEOUT_MS });
      const found = topicErrors.find(({ errorCode }) => errorCode !== 0 && errorCode !== TOPIC_ALREADY_EXISTS);
      if (!found) return null;
      const error = errorFromCode(found.errorCode);
      if (isPassing(error) || found.errorCode === TOPIC_AUTHORIZATION_FAILED) throw error;
      return { code: found.errorCode, reason: (found.errorMessage ?? error.message).replace(/\.$/, "") };
    },
    [onTopic("Create", topic.name)],
  );
  if (!refusal) return;
  const mayLower = refusal.code === INVALID_REPLICATION_FACTOR && options.replicas === undefined && replicas > 1;
  if (mayLower && (await knownBrokers(link)) < replicas) return create(link, topic, replicas - 1);
  const message =
    `Kafka refused to create the topic ${topic.name} (${refusal.reason}); ` +
    'change --replicas, --partitions or --topic-config, or give an administrator what "bicistream topics" prints.';
  throw new BicistreamError("BROKER_REFUSED", message);
}

/**
 * Counts the brokers, including those that are down. With ZooKeeper even the controller forgets such a broker, but the
 * replica lists of other topics still name it.
 */
async function knownBrokers(link: Link): Promise<number> {
  const { brokers, topicMetadata } = await link.ask("any", (broker) => metadata(broker, "all"));
  const holders = topicMetadata.flatMap(({ partitionMetadata }) =>
    partitionMetadata.flatMap(({ replicas }) => replicas),
  );
  return new Set([...brokers.map(({ nodeId }) => nodeId), ...holders]).size;
}
