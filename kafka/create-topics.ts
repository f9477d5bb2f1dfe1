import { BicistreamError } from "../domain/errors.ts";
import { partitionCounts } from "./admin.ts";
import { isPassing, MissingRight, onTopic, TOPIC_AUTHORIZATION_FAILED } from "./failures.ts";
import { errorFromCode, protocol } from "./internals.ts";
import type { Link } from "./link.ts";
import type { Topic } from "./outbox.ts";
import { metadata, sendUnchecked } from "./requests.ts";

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
}

/**
 * The settings of a new topic. We set only those that exact results depend on, since managed services refuse many
 * others. An empty override removes a setting.
 */
export function configOf({ compacted }: NewTopic, replicas: number, overrides: TopicConfig = {}): TopicConfig {
  const config = {
    "cleanup.policy": compacted ? "compact" : "delete",
    ...(!compacted && { "retention.ms": "-1", "retention.bytes": "-1" }),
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
