import { counted } from "../../common/safe-text.ts";
import { isGroupOf, processGroup, TOPIC_KINDS, topicName } from "../../control/names.ts";
import { findRegistryTopics } from "../../control/registry-topics.ts";
import { deleteGroups, deleteTopics, groupMembers, listGroups, partitionCounts } from "../../kafka/admin.ts";
import type { Context } from "../context.ts";
import { connect, connectionOf } from "../options/connection.ts";
import type { KafkaOptions } from "../options/shared.ts";

/** What a pipeline keeps in Kafka, and the way to remove it. */
export interface PipelineParts {
  readonly topics: readonly string[];
  readonly groups: readonly string[];
  remove(): Promise<void>;
}

export async function findParts(context: Context, options: KafkaOptions): Promise<PipelineParts> {
  const { name } = options;
  const link = connect(context, connectionOf(options));
  const possible = TOPIC_KINDS.map((kind) => topicName(name, kind));
  const topics = [...(await partitionCounts(link, possible)).keys(), ...(await findRegistryTopics(link, name))].sort();
  const groups = (await listGroups(link.client)).filter((group) => isGroupOf(name, group)).sort();

  // The topics are deleted first, because that makes the running stages stop. Kafka refuses to delete a group while it
  // still has members.
  const remove = async () => {
    const members = await groupMembers(link.client, processGroup(name));
    if (members.length > 0) context.log.info(`Waiting for ${counted(members.length, "processor")} to notice and stop.`);
    await deleteTopics(link, topics);
    await deleteGroups(link.client, groups);
  };
  return { topics, groups, remove };
}
