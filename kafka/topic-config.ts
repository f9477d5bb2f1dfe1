import { errorFromCode, protocol } from "./internals.ts";
import type { Link } from "./link.ts";
import { sendUnchecked } from "./requests.ts";
import { MissingRight, onTopic } from "./rights.ts";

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
