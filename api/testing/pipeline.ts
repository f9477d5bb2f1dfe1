import { randomUUID } from "node:crypto";
import { counted } from "../../common/safe-text.ts";
import { topicName } from "../../control/names.ts";
import { controlTopic, movementsTopic, prepareTopics, resultTopics } from "../../control/topics.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { groupMembers } from "../../kafka/admin.ts";
import type { Link } from "../../kafka/link.ts";
import { committedOffsets, startOffset } from "../../kafka/offsets.ts";
import type { Connection } from "../../kafka/options.ts";
import type { Topic } from "../../kafka/outbox.ts";
import { PartitionReader } from "../../kafka/partition-reader.ts";
import { partsOf } from "../../pipeline/admin/pipelines.ts";
import type { TopicValues } from "../../schemas/codecs.ts";
import { replay, watch } from "../start.ts";
import type { Replay, ReplayOptions, Watch, WatchOptions } from "../types.ts";
import { checkPipeline } from "./options.ts";
import { POLL_MS, type ReadOptions, readTopic, TIMEOUT_MS, type TopicRecord, withLink } from "./read-topic.ts";

/** All but `partitions` are given to each `replay` and `watch` of the pipeline. */
export interface PipelineOptions
  extends Pick<ReplayOptions, "timeZone" | "system" | "windows" | "levels" | "filters" | "analysis" | "log"> {
  /** Default 2. */
  readonly partitions?: number;
}

export interface TestPipeline {
  readonly name: string;
  /** The names of its topics. That of `windows` exists only if the pipeline has a window. */
  readonly topics: Readonly<Record<keyof TopicValues, string>>;
  /** The API's functions, through this pipeline. They are stopped when it is removed. */
  replay(source: Parameters<typeof replay>[0], options?: Omit<ReplayOptions, "kafka">): Replay;
  watch(source: Parameters<typeof watch>[0], options?: Omit<WatchOptions, "kafka">): Watch;
  /** `readTopic`, for one of its topics. */
  read<Kind extends keyof TopicValues>(
    kind: Kind,
    options?: ReadOptions<TopicValues[Kind]>,
  ): Promise<TopicRecord<TopicValues[Kind]>[]>;
  /** Resolves once this consumer group has committed every record of the pipeline's topics that it reads. */
  caughtUp(group: string, options?: { readonly timeoutMs?: number }): Promise<void>;
  /** Deletes its topics and its own groups. */
  remove(): Promise<void>;
}

export async function newPipeline(connection: Connection, given: PipelineOptions): Promise<TestPipeline> {
  const { partitions = 2, windows } = checkPipeline(given);
  const { partitions: _, ...shared } = given;
  const name = `test-${randomUUID().slice(0, 13)}`;
  const topics = [movementsTopic(name, partitions), ...Object.values(resultTopics(name, partitions, windows))];
  await withLink(connection, (link) =>
    prepareTopics(link, [...topics, controlTopic(name)], { arePartitionsFixed: true }),
  );

  const end = new AbortController();
  const started: Promise<unknown>[] = [];
  const optionsWith = <Options extends ReplayOptions>(options: Options) => ({
    ...shared,
    ...options,
    kafka: { ...connection, name, partitions },
    signal: AbortSignal.any([end.signal, options.signal ?? end.signal]),
  });
  const noted = <Running extends Replay>(running: Running) => {
    // A failure that the test does not await is still an unhandled rejection, unless `remove` is its cause.
    const done = running.done.then();
    started.push(running.done.catch(() => void (end.signal.aborted && done.catch(() => {}))));
    return { ...running, done };
  };
  let removing: Promise<void> | undefined;
  const remove = async () => {
    end.abort();
    await Promise.all(started);
    await withLink(connection, async (link) => (await partsOf(link, name)).remove());
  };

  return {
    name,
    topics: {
      movements: topicName(name, "movements"),
      results: topicName(name, "results"),
      windows: topicName(name, "windows"),
      alerts: topicName(name, "alerts"),
      rejected: topicName(name, "rejected"),
    },
    replay: (source, options = {}) => noted(replay(source, optionsWith(options))),
    watch: (source, options = {}) => noted(watch(source, optionsWith(options))),
    read: (kind, options) => readTopic(connection, topicName(name, kind), options as never) as never,
    caughtUp: (group, { timeoutMs = TIMEOUT_MS } = {}) =>
      withLink(connection, async (link) => {
        for (const deadlineMs = performance.now() + timeoutMs; ; await link.pause(POLL_MS)) {
          const lag = await lagOf(link, group, topics);
          if (lag === null) return;
          if (performance.now() >= deadlineMs)
            throw new BicistreamError("TIMEOUT", `After ${timeoutMs / 1000} s, the group ${group} ${lag}.`);
        }
      }),
    remove: () => (removing ??= remove()),
  };
}

/** Says in words what the group has yet to do, or null if it has caught up. */
async function lagOf(link: Link, group: string, topics: readonly Topic[]): Promise<string | null> {
  const members = await groupMembers(link.client, group);
  const offsets = await Promise.all(topics.map((topic) => committedOffsets(link, group, topic)));
  const isRead = ({ name }: Topic, i: number) =>
    offsets[i]!.some(Boolean) || members.some((member) => member.topics.includes(name));
  const who = `It has ${counted(members.length, "member")}`;
  if (!topics.some(isRead)) return `reads none of the pipeline's topics. ${who}`;

  for (const [i, topic] of topics.entries()) {
    for (const [partition, committed] of isRead(topic, i) ? offsets[i]!.entries() : []) {
      const from = committed?.offset ?? (await startOffset(link, topic.name, partition));
      // Comparing offsets would not do, since the last one may be a transaction's marker, which no consumer gets.
      for await (const [record] of new PartitionReader(link, topic.name, partition, from).toEnd()) {
        if (!record) continue;
        const advice = committed ? "" : ". Does it read from the beginning, and commit its offsets?";
        return `has not committed offset ${record.offset} of ${topic.name}, partition ${partition}. ${who}${advice}`;
      }
    }
  }
  return null;
}
