/** The topics for a Schema Registry. A pipeline does not declare them, so a sink may add them at any time. */
import { BicistreamError } from "../domain/errors.ts";
import { partitionCounts } from "../kafka/admin.ts";
import type { NewTopic } from "../kafka/create-topics.ts";
import type { Link } from "../kafka/link.ts";
import { MissingRight } from "../kafka/rights.ts";
import { REGISTRY_KINDS, type RegistryKind, registryTopicName, topicName } from "./names.ts";
import { prepareTopics } from "./topics.ts";

export const registryTopics = (name: string, partitions: number): Record<RegistryKind, NewTopic> => ({
  windows: { name: registryTopicName(name, "windows"), partitions, compacted: true },
  stock: { name: registryTopicName(name, "stock"), partitions, compacted: true },
  alerts: { name: registryTopicName(name, "alerts"), partitions: 1, mayHaveSpare: true, compacted: true },
});

/** Creates the registry's topics that are missing, and checks the others. */
export async function prepareRegistryTopics(link: Link, name: string, partitions: number) {
  if (await hasNamesake(link, name)) {
    const message = `The topic ${registryTopicName(name, "alerts")} belongs to the pipeline ${name}.registry; use another --name.`;
    throw new BicistreamError("PIPELINE_MISMATCH", message);
  }
  const topics = registryTopics(name, partitions);
  await prepareTopics(link, Object.values(topics), { arePartitionsFixed: true });
  return topics;
}

/** The names of the registry's topics that exist. */
export async function findRegistryTopics(link: Link, name: string): Promise<string[]> {
  const names = REGISTRY_KINDS.map((kind) => registryTopicName(name, kind));
  return (await hasNamesake(link, name)) ? [] : visible(link, names);
}

/**
 * Whether another pipeline is named `NAME.registry`. The topic `NAME.registry.alerts` then belongs to that pipeline.
 */
const hasNamesake = async (link: Link, name: string) =>
  (await visible(link, [topicName(`${name}.registry`, "control")])).length > 0;

/**
 * Returns those of the topics that exist, or none if we lack the right to ask. A user whose rights list each topic by
 * name may not ask about topics that the pipeline never had.
 */
async function visible(link: Link, topics: readonly string[]): Promise<string[]> {
  try {
    return [...(await partitionCounts(link, topics)).keys()];
  } catch (error) {
    if (error instanceof MissingRight) return [];
    throw error;
  }
}
