import { configOf, type TopicConfig, USUAL_REPLICAS } from "../kafka/admin.ts";
import type { Operation, Right } from "../kafka/failures.ts";
import { REGISTRY_SCHEMAS } from "../schemas/registry.ts";
import { registryKinds, registryTopicName, subjectOf } from "./names.ts";
import {
  checkOverrides,
  controlTopic,
  DEFAULT_PARTITIONS,
  movementsTopic,
  registryTopics,
  resultTopics,
} from "./topics.ts";

export interface NeedsOptions {
  readonly name: string;
  /** For a second analysis, the pipeline whose movements it reads. */
  readonly input?: string | undefined;
  readonly partitions?: number | undefined;
  readonly replicas?: number | undefined;
  readonly topicConfig?: TopicConfig | undefined;
  /** Only whether there is one matters. */
  readonly window?: readonly string[] | undefined;
  /** Only its presence matters. The address is not used. */
  readonly schemaRegistry?: string | undefined;
}

/** What an administrator must create when the pipeline's own Kafka user lacks the right to create it. */
export interface Needs {
  readonly topics: readonly { name: string; partitions: number; replicas: number; config: TopicConfig }[];
  /** Each allows these operations on every resource of a kind whose name begins with the prefix. */
  readonly acls: readonly {
    resource: Exclude<Right["resource"], "cluster">;
    prefix: string;
    operations: Operation[];
  }[];
  /** With a Schema Registry: its subjects, each with its Avro schema as text, as a registry takes it. */
  readonly subjects?: readonly { name: string; schema: string }[];
}

export function needsOf(options: NeedsOptions): Needs {
  const { name, input = name, partitions = DEFAULT_PARTITIONS, replicas = USUAL_REPLICAS, topicConfig } = options;
  const hasRegistry = options.schemaRegistry !== undefined;
  const kinds = hasRegistry ? registryKinds(Boolean(options.window?.length)) : [];
  const topics = [
    ...(input === name ? [movementsTopic(name, partitions)] : []),
    controlTopic(name),
    ...Object.values(resultTopics(name, partitions, options.window)),
    ...kinds.map((kind) => registryTopics(name, partitions)[kind]),
  ];
  checkOverrides(topics, topicConfig);
  const prefix = `${name}.`;
  return {
    topics: topics.map((topic) => ({
      name: topic.name,
      partitions: topic.partitions,
      replicas,
      config: configOf(topic, replicas, topicConfig),
    })),
    acls: [
      { resource: "topic", prefix, operations: ["Read", "Write", "DescribeConfigs"] },
      { resource: "group", prefix, operations: ["Read"] },
      { resource: "transactional id", prefix, operations: ["Write"] },
      ...(input === name ? [] : [{ resource: "topic" as const, prefix: `${input}.`, operations: ["Read" as const] }]),
    ],
    ...(hasRegistry && {
      subjects: kinds.map((kind) => ({
        name: subjectOf(registryTopicName(name, kind)),
        schema: REGISTRY_SCHEMAS[kind].json,
      })),
    }),
  };
}
