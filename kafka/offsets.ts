import { BicistreamError } from "../domain/errors.ts";
import { onGroup, onTopic } from "./failures.ts";
import type { Link } from "./link.ts";
import type { Topic } from "./outbox.ts";

/** A group's committed offset on one partition. */
export interface Committed {
  readonly partition: number;
  readonly offset: number;
  readonly metadata: string;
}

/**
 * A `committed` reader sees committed transactions too, and so waits for open ones. An `untransacted` reader sees only
 * the records that are outside transactions, and never waits for a transaction.
 */
export type Isolation = "committed" | "untransacted";

export const isolationLevel = (isolation: Isolation): number => (isolation === "committed" ? 1 : 0);

export const partitionsOf = ({ partitions }: Topic): number[] => Array.from({ length: partitions }, (_, i) => i);

async function listOffset(link: Link, topic: string, partition: number, timestamp: number, isolation: Isolation) {
  const request = {
    isolationLevel: isolationLevel(isolation),
    topics: [{ topic, partitions: [{ partition, timestamp }] }],
  };
  const needs = [onTopic("Describe", topic)];
  const { responses } = await link.ask({ topic, partition }, (broker) => broker.listOffsets(request), needs);
  return Number(responses[0]!.partitions[0]!.offset);
}

export const startOffset = (link: Link, topic: string, partition: number): Promise<number> =>
  listOffset(link, topic, partition, -2, "untransacted");

/**
 * The end of a partition. A fetch from a new leader can report too early an end, but this request cannot, because a new
 * leader refuses to answer it until it has caught up.
 */
export const endOffset = (link: Link, topic: string, partition: number, isolation: Isolation = "committed") =>
  listOffset(link, topic, partition, -1, isolation);

export const endOffsets = (link: Link, topic: Topic): Promise<number[]> =>
  Promise.all(partitionsOf(topic).map((partition) => endOffset(link, topic.name, partition)));

/** The group's offset for each partition, or undefined where the group has none. */
export async function committedOffsets(link: Link, group: string, topic: Topic): Promise<(Committed | undefined)[]> {
  const topics = [{ topic: topic.name, partitions: partitionsOf(topic).map((partition) => ({ partition })) }];
  // Describe on the group would be enough here, but every caller also needs Read, which includes Describe.
  const needs = [onGroup("Read", group), onTopic("Describe", topic.name)];
  const { responses } = await link.ask({ group }, (broker) => broker.offsetFetch({ groupId: group, topics }), needs);
  return partitionsOf(topic).map((partition) => {
    const stored = responses[0]?.partitions.find((other) => other.partition === partition);
    if (!stored || Number(stored.offset) < 0) return undefined;
    return { partition, offset: Number(stored.offset), metadata: stored.metadata ?? "" };
  });
}

export const storedOffsets = (topic: string, offsets: readonly Committed[]) => [
  { topic, partitions: offsets.map((committed) => ({ ...committed, offset: String(committed.offset) })) },
];

/** Commits offsets for a group that has no members, and exists only to store them. */
export async function commitOffsets(link: Link, group: string, topic: string, offsets: Committed[]): Promise<void> {
  const request = { groupId: group, groupGenerationId: -1, memberId: "", topics: storedOffsets(topic, offsets) };
  await link.ask({ group }, (broker) => broker.offsetCommit(request), [onGroup("Read", group), onTopic("Read", topic)]);
}

/**
 * Identifies a batch in a log, as plain data. An offset alone does not, since a log can lose its last records (its tail)
 * and reuse their offsets. While the log holds the batch, it has lost nothing before it.
 */
export interface Mark {
  readonly offset: number;
  /** Distinguishes the batch from another batch at the same offset. See `BatchReader.stamp`. */
  readonly stamp: string;
}

/** The last batch that a writer has put on a partition. */
export interface Written {
  readonly topic: string;
  readonly partition: number;
  readonly mark: Mark;
}

export class LostTail extends BicistreamError {
  constructor(
    readonly topic: string,
    readonly partition: number,
    options?: ErrorOptions,
  ) {
    super(
      "PIPELINE_DAMAGED",
      `The broker has lost the last records of ${topic}, partition ${partition}; run this again.`,
      options,
    );
  }
}
