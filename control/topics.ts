/** What a pipeline's topics must be like, and the check of those that somebody else has made. */
import { DAY_MS } from "../domain/calendar.ts";
import { BicistreamError, usage } from "../domain/errors.ts";
import {
  cleanupPolicies,
  configOf,
  describeTopic,
  describeTopicIfAllowed,
  ensureTopics,
  type NewTopic,
  partitionCounts,
  type TopicConfig,
  USUAL_REPLICAS,
} from "../kafka/admin.ts";
import { MissingRight } from "../kafka/failures.ts";
import type { Link } from "../kafka/link.ts";
import { type RegistryKind, registryKinds, registryTopicName, topicName } from "./names.ts";

export const DEFAULT_PARTITIONS = 6;

/** The movements may expire after this long. It is above Kafka's default of a week, so that it is somebody's choice. */
const LEAST_RETENTION_MS = 14 * DAY_MS;

export const controlTopic = (name: string): NewTopic => ({
  name: topicName(name, "control"),
  partitions: 1,
  mayHaveSpare: true,
  compacted: true,
});

/** The pipeline takes whatever number of partitions this topic turns out to have. */
export const movementsTopic = (name: string, partitions = DEFAULT_PARTITIONS): NewTopic => ({
  name: topicName(name, "movements"),
  partitions,
  compacted: false,
});

/** Compaction would drop the record that opens an alert, so a consumer may be up to a week behind. */
const alertsTopic = (name: string): NewTopic => ({
  name,
  partitions: 1,
  mayHaveSpare: true,
  compacted: true,
  sparedMs: 7 * DAY_MS,
});

/**
 * The panes have one partition for each partition of the input. Alerts and rejections are few, and are best read in
 * order, so they all go to the first partition, even if an administrator has created more.
 */
export const resultTopics = (name: string, partitions: number, windows: readonly string[] = []) => ({
  panes: { name: topicName(name, "panes"), partitions, compacted: false },
  results: { name: topicName(name, "results"), partitions, compacted: true },
  alerts: alertsTopic(topicName(name, "alerts")),
  rejected: { name: topicName(name, "rejected"), partitions: 1, mayHaveSpare: true, compacted: true },
  ...(windows.length > 0 && { windows: { name: topicName(name, "windows"), partitions, compacted: true } }),
});

/** What is wrong with these settings, each as the end of a sentence about the topic. */
function faultsOf({ name, compacted }: NewTopic, config: TopicConfig): string[] {
  const policies = cleanupPolicies(config);
  const leastRetentionMs = name.endsWith(".movements") ? LEAST_RETENTION_MS : Infinity;
  const faults: string[] = [];
  if (policies.includes("compact") !== compacted) {
    faults.push(
      compacted
        ? "is not compacted (set cleanup.policy=compact)"
        : "is compacted, which would drop records (set cleanup.policy=delete)",
    );
  }
  const isSafe = (limit: string) => limit === "retention.ms" && Number(config[limit]) >= leastRetentionMs;
  const limits = ["retention.ms", "retention.bytes"].filter(
    (limit) => Number(config[limit] ?? -1) >= 0 && !isSafe(limit),
  );
  if (policies.includes("delete") && limits.length > 0 && !(compacted && faults.length > 0))
    faults.push(`lets its records expire (set ${limits.map((limit) => `${limit}=-1`).join(" and ")})`);
  return faults;
}

/** No result depends on this setting, so a topic that lacks it is never refused. */
function weaknessesOf({ sparedMs = 0 }: NewTopic, config: TopicConfig): string[] {
  if (Number(config["min.compaction.lag.ms"] ?? sparedMs) >= sparedMs) return [];
  return [`may lose the record that opens an alert to compaction (set min.compaction.lag.ms=${sparedMs})`];
}

const sentences = (topic: NewTopic, faults: readonly string[]) =>
  faults.map((fault) => `The topic ${topic.name} ${fault}.`);

/** Throws if `--topic-config` would spoil one of the topics. */
export function checkOverrides(topics: readonly NewTopic[], overrides: TopicConfig | undefined): void {
  for (const topic of topics) {
    const [fault] = faultsOf(topic, configOf(topic, USUAL_REPLICAS, overrides));
    if (fault) throw usage(`With this --topic-config, the topic ${topic.name} ${fault}.`);
  }
}

/**
 * Creates the topics that are missing, and tells how many partitions each has. Those that exist are checked first, and
 * all their faults are named at once, so that an administrator has to be asked only once.
 */
export async function prepareTopics(
  link: Link,
  topics: readonly NewTopic[],
  { arePartitionsFixed }: { arePartitionsFixed: boolean },
): Promise<Map<string, number>> {
  checkOverrides(topics, link.client.options.topicConfig);
  const counts = await countsOf(link, topics);
  const check = async (topic: NewTopic) => {
    const count = counts.get(topic.name);
    if (count === undefined) return [];
    const config = await describeTopic(link, topic.name);
    for (const sentence of sentences(topic, weaknessesOf(topic, config))) link.client.log.warn(sentence);
    const faults = faultsOf(topic, config);
    if (arePartitionsFixed && !topic.mayHaveSpare && count !== topic.partitions)
      faults.push(`has ${count} partitions, but needs ${topic.partitions}, as many as the movements have`);
    return sentences(topic, faults);
  };
  const faults = (await Promise.all(topics.map(check))).flat();
  if (faults.length > 0)
    throw new BicistreamError("PIPELINE_MISMATCH", `${faults.join(" ")} "bicistream topics" prints what is needed.`);
  return ensureTopics(link, topics);
}

/**
 * Only warns of wrong settings, for a pipeline that is in use. An error would lock its owner out of data that may still
 * be complete.
 */
export async function warnOfSettings(link: Link, topics: readonly NewTopic[]): Promise<void> {
  const counts = await countsOf(link, topics);
  const check = async (topic: NewTopic) => {
    const config = counts.has(topic.name) ? await describeTopicIfAllowed(link, topic.name) : null;
    return config ? sentences(topic, [...faultsOf(topic, config), ...weaknessesOf(topic, config)]) : [];
  };
  for (const sentence of (await Promise.all(topics.map(check))).flat()) link.client.log.warn(sentence);
}

function countsOf(link: Link, topics: readonly NewTopic[]): Promise<Map<string, number>> {
  const names = topics.map(({ name }) => name);
  return partitionCounts(link, names);
}

/** The topics for a Schema Registry. A pipeline does not declare them, so a sink may add them at any time. */
export const registryTopics = (name: string, partitions: number): Record<RegistryKind, NewTopic> => ({
  windows: { name: registryTopicName(name, "windows"), partitions, compacted: true },
  stock: { name: registryTopicName(name, "stock"), partitions, compacted: true },
  alerts: alertsTopic(registryTopicName(name, "alerts")),
  "chosen-windows": { name: registryTopicName(name, "chosen-windows"), partitions, compacted: true },
});

/** Creates the registry's topics of these kinds that are missing, and checks the others. */
export async function prepareRegistryTopics(
  link: Link,
  name: string,
  partitions: number,
  kinds: readonly RegistryKind[],
) {
  if (await hasNamesake(link, name)) {
    const message = `The topic ${registryTopicName(name, "alerts")} belongs to the pipeline ${name}.registry; use another --name.`;
    throw new BicistreamError("PIPELINE_MISMATCH", message);
  }
  const topics = registryTopics(name, partitions);
  await prepareTopics(
    link,
    kinds.map((kind) => topics[kind]),
    { arePartitionsFixed: true },
  );
  return topics;
}

/** The names of the topics that exist, among those that only some pipelines have. */
export async function findOptionalTopics(link: Link, name: string, mayHaveWindows: boolean): Promise<string[]> {
  const kinds = (await hasNamesake(link, name)) ? [] : registryKinds(mayHaveWindows);
  const names = kinds.map((kind) => registryTopicName(name, kind));
  if (mayHaveWindows) names.push(topicName(name, "windows"));
  const areVisible = await Promise.all(names.map((topic) => isVisible(link, topic)));
  return names.filter((_, i) => areVisible[i]);
}

/**
 * Whether another pipeline is named `NAME.registry`. The topic `NAME.registry.alerts` then belongs to that pipeline.
 */
const hasNamesake = (link: Link, name: string) => isVisible(link, topicName(`${name}.registry`, "control"));

/**
 * Whether the topic exists and we have the right to ask. A user whose rights list each topic by
 * name may not ask about topics that the pipeline never had.
 */
async function isVisible(link: Link, topic: string): Promise<boolean> {
  try {
    return (await partitionCounts(link, [topic])).size > 0;
  } catch (error) {
    if (error instanceof MissingRight) return false;
    throw error;
  }
}
