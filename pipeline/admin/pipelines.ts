import { counted } from "../../common/safe-text.ts";
import { ControlLog } from "../../control/control-log.ts";
import { isGroupOf, processGroup, TOPIC_KINDS, topicName } from "../../control/names.ts";
import { type Needs, type NeedsOptions, needsOf } from "../../control/needs.ts";
import { awaitFound, findPipeline, findPipelineInput, noPipeline } from "../../control/open.ts";
import { type PipelineStatus, pipelineStatus } from "../../control/status.ts";
import { findOptionalTopics } from "../../control/topics.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { deleteGroups, deleteTopics, groupMembers, listGroups, partitionCounts } from "../../kafka/admin.ts";
import type { Link } from "../../kafka/link.ts";
import { visitTopic } from "../../kafka/partition-reader.ts";
import { plainReader, type TopicValues } from "../../schemas/codecs.ts";
import { EVENT_SCHEMAS } from "../../schemas/events.ts";
import { OUTPUT_SCHEMAS } from "../../schemas/output-schemas.ts";
import { Unreadable } from "../../schemas/reader.ts";
import type { Context } from "../context.ts";
import { connect, connectionOf } from "../options/connection.ts";
import type { KafkaOptions } from "../options/shared.ts";

export const readStatus = (context: Context, options: KafkaOptions): Promise<PipelineStatus> =>
  pipelineStatus(connect(context, connectionOf(options)), options.name);

/** What a pipeline keeps in Kafka, and the way to remove it. */
export interface PipelineParts {
  readonly topics: readonly string[];
  readonly groups: readonly string[];
  remove(): Promise<void>;
}

export const findParts = (context: Context, options: KafkaOptions): Promise<PipelineParts> =>
  partsOf(connect(context, connectionOf(options)), options.name);

export async function partsOf(link: Link, name: string): Promise<PipelineParts> {
  const possible = TOPIC_KINDS.map((kind) => topicName(name, kind));
  const found = [...(await partitionCounts(link, possible)).keys()];
  const mayHaveWindows = !found.includes(topicName(name, "control")) || !(await declaresNoWindow(link, name));
  const topics = [...found, ...(await findOptionalTopics(link, name, mayHaveWindows))].sort();
  const groups = (await listGroups(link.client)).filter((group) => isGroupOf(name, group)).sort();

  // The topics are deleted first, because that makes the running stages stop. Kafka refuses to delete a group while it
  // still has members.
  const remove = async () => {
    const members = await groupMembers(link.client, processGroup(name));
    if (members.length > 0)
      link.client.log.info(`Waiting for ${counted(members.length, "processor")} to notice and stop.`);
    await deleteTopics(link, topics);
    await deleteGroups(link.client, groups);
  };
  return { topics, groups, remove };
}

/** A topic `NAME.windows` is then somebody else's. A pipeline that cannot be read must still be removable. */
async function declaresNoWindow(link: Link, name: string): Promise<boolean> {
  try {
    const [analysis] = await new ControlLog(link, name).declared("analysis");
    return analysis !== undefined && !analysis.settings.windows?.length;
  } catch (error) {
    if (error instanceof BicistreamError) return false;
    throw error;
  }
}

export type { Needs, NeedsOptions };
export { needsOf };

const RESOURCE_FLAGS = { topic: "--topic", group: "--group", "transactional id": "--transactional-id" } as const;

const quoted = (word: string) => (/^[\w.,:=@/+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);

/**
 * Returns a shell script that calls Kafka's own tools. The script passes its arguments on to each tool, so the
 * administrator uses them to say how to reach the cluster.
 */
export function adminScript({ topics, acls, subjects }: Needs, principal: string): string {
  const command = (tool: string, words: (string | number)[]) =>
    `${tool} "$@" ${words.map(String).map(quoted).join(" ")}`;
  const create = topics.map(({ name, partitions, replicas, config }) =>
    command("kafka-topics.sh", [
      ...["--create", "--if-not-exists", "--topic", name, "--partitions", partitions, "--replication-factor", replicas],
      ...Object.entries(config).flatMap(([key, value]) => ["--config", `${key}=${value}`]),
    ]),
  );
  const allow = acls.map(({ resource, prefix, operations }) =>
    command("kafka-acls.sh", [
      ...["--add", "--allow-principal", principal, "--resource-pattern-type", "prefixed"],
      ...[RESOURCE_FLAGS[resource], prefix, ...operations.flatMap((operation) => ["--operation", operation])],
    ]),
  );
  const register = subjects
    ? [
        "",
        "# In the Schema Registry, allow reading and writing these subjects. Reading is enough if you register their",
        "# schemas yourself; --json prints them.",
        ...subjects.map(({ name }) => `#   ${name}`),
      ]
    : [];
  return [
    "# Run this as an administrator: sh FILE --bootstrap-server HOST:PORT [--command-config FILE]",
    "set -e",
    "",
    "# The topics",
    ...create,
    "",
    '# The rights. "bicistream reset" also needs Delete on these topics and groups.',
    ...allow,
    ...register,
  ].join("\n");
}

export type TailOptions = KafkaOptions & { readonly follow?: boolean };
export type PublicTopic = keyof TopicValues;

/** Reads a topic from its start, and passes its records to `handle` as plain objects. It waits for each call. */
export async function readRecords(
  context: Context,
  options: TailOptions,
  kind: PublicTopic,
  handle: (records: object[]) => Promise<void>,
): Promise<void> {
  const { signal } = context;
  const { name, follow = false } = options;

  const link = connect(context, connectionOf(options));
  const find = async () => {
    const pipeline = await findPipeline(link, name);
    if (kind !== "movements")
      return pipeline && { topic: pipeline[kind], control: pipeline.control, input: pipeline.input.name };
    const input = pipeline?.input ?? (await findPipelineInput(link, name));
    return input && { topic: input.movements, control: input.control, input: input.name };
  };
  const found = follow ? await awaitFound(link, name, signal, find) : await find();
  if (!found) throw noPipeline(`${name}.${kind}`);
  if (!found.topic) {
    const message = `The pipeline ${name} has no window. To have one, count its movements again with "bicistream process --name NEW --input ${found.input} --window 15m".`;
    throw new BicistreamError("PIPELINE_MISMATCH", message);
  }

  const values = plainReader([...EVENT_SCHEMAS, ...OUTPUT_SCHEMAS], true);
  await visitTopic(link.client, found.topic, { follow, signal }, async (records, partition) => {
    const read = await values.readAll(records, () => found.control.schemas());
    const objects = records.map(({ key, value, offset }, i) => {
      const fields = read[i];
      const body =
        value === null ? { deleted: true } : fields instanceof Unreadable ? { unreadable: fields.message } : fields;
      return { key, ...body, partition, offset };
    });
    await handle(objects);
  });
}
