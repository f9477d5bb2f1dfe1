import kafkajs, { type Admin } from "kafkajs";
import type { KafkaClient } from "./client.ts";
import { kafkaCode, MissingRight, onGroup, onTopic, type Right, TOPIC_AUTHORIZATION_FAILED } from "./failures.ts";
import { errorFromCode } from "./internals.ts";
import { Link } from "./link.ts";
import { metadata } from "./requests.ts";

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
  readonly partitions: readonly number[];
}

export function groupMembers(client: KafkaClient, group: string): Promise<GroupMember[]> {
  return withAdmin(client, [onGroup("Describe", group)], async (admin) => {
    const members = (await admin.describeGroups([group])).groups[0]?.members ?? [];
    return members.map(({ clientId, memberAssignment }) => {
      const decoded =
        memberAssignment.length > 0 ? kafkajs.AssignerProtocol.MemberAssignment.decode(memberAssignment) : null;
      return { clientId, partitions: Object.values(decoded?.assignment ?? {}).flat() };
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
