/** Everything that a pipeline keeps in Kafka is named here. */

/** Every pipeline has these. It has `windows` only if a window is asked for. */
export const TOPIC_KINDS = ["movements", "control", "panes", "results", "alerts", "rejected"] as const;
export type TopicKind = (typeof TOPIC_KINDS)[number] | "windows";

export const topicName = (name: string, kind: TopicKind): string => `${name}.${kind}`;

/** Here `windows` holds the stations' hours and days, and `chosen-windows` is the twin of `NAME.windows`. */
export type RegistryKind = "windows" | "stock" | "alerts" | "chosen-windows";

export const registryKinds = (hasWindows: boolean): RegistryKind[] => [
  "windows",
  "stock",
  "alerts",
  ...(hasWindows ? ["chosen-windows" as const] : []),
];

export const registryTopicName = (name: string, kind: RegistryKind): string => `${name}.registry.${kind}`;
/** Where Confluent's clients look for the schema of a topic's values. */
export const subjectOf = (topic: string): string => `${topic}-value`;

export const processGroup = (name: string): string => `${name}.process`;
export const sinkGroup = (name: string, sink: string): string => `${name}.sink.${sink}`;
export const isGroupOf = (name: string, group: string): boolean =>
  group === processGroup(name) || group.replace(/[0-9a-f]+$/, "") === sinkGroup(name, "");

export const processTransactionalId = (name: string, partition: number): string => `${name}.process.${partition}`;
export const replayTransactionalId = (name: string): string => `${name}.replay`;
