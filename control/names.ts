/** Everything that a pipeline keeps in Kafka is named here. */

export const TOPIC_KINDS = ["movements", "control", "panes", "results", "alerts", "rejected"] as const;
export type TopicKind = (typeof TOPIC_KINDS)[number];

export const topicName = (name: string, kind: TopicKind): string => `${name}.${kind}`;

export const REGISTRY_KINDS = ["windows", "stock", "alerts"] as const;
export type RegistryKind = (typeof REGISTRY_KINDS)[number];

export const registryTopicName = (name: string, kind: RegistryKind): string => `${name}.registry.${kind}`;
/** Where Confluent's clients look for the schema of a topic's values. */
export const subjectOf = (topic: string): string => `${topic}-value`;

export const processGroup = (name: string): string => `${name}.process`;
export const sinkGroup = (name: string, sink: string): string => `${name}.sink.${sink}`;
export const isGroupOf = (name: string, group: string): boolean =>
  group === processGroup(name) || group.replace(/[0-9a-f]+$/, "") === sinkGroup(name, "");

export const processTransactionalId = (name: string, partition: number): string => `${name}.process.${partition}`;
export const replayTransactionalId = (name: string): string => `${name}.replay`;
