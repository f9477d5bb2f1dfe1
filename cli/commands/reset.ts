import { createInterface } from "node:readline/promises";
import { isGroupOf, processGroup, TOPIC_KINDS, topicName } from "../../control/names.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { counted } from "../../domain/text.ts";
import { deleteGroups, deleteTopics, groupMembers, listGroups, partitionCounts } from "../../kafka/admin.ts";
import { connect } from "../../pipeline/connection.ts";
import type { KafkaOptions } from "../options/groups.ts";
import type { Session } from "../session.ts";

export async function reset(session: Session, options: KafkaOptions & { yes?: boolean }): Promise<void> {
  const { name } = options;
  const link = connect(session, options);
  const topics = [
    ...(
      await partitionCounts(
        link,
        TOPIC_KINDS.map((kind) => topicName(name, kind)),
      )
    ).keys(),
  ].sort();
  const groups = (await listGroups(link.client)).filter((group) => isGroupOf(name, group)).sort();
  if (topics.length + groups.length === 0) return console.log(`There is no pipeline named ${name}.`);

  console.log(`The pipeline ${name} is:`);
  for (const topic of topics) console.log(`  topic ${topic}`);
  for (const group of groups) console.log(`  group ${group}`);
  if (!options.yes) await confirm(session.signal);

  // Topics go first: that makes running stages stop, and a group cannot be deleted until its members have.
  const members = await groupMembers(link.client, processGroup(name));
  if (members.length > 0) session.log.info(`Waiting for ${counted(members.length, "processor")} to notice and stop.`);
  await deleteTopics(link, topics);
  await deleteGroups(link.client, groups);
  console.log("Removed. Result folders are left as they are.");
}

async function confirm(signal: AbortSignal): Promise<void> {
  const lines = createInterface({ input: process.stdin, terminal: false, signal });
  process.stderr.write("Remove all of this for good? [y/N] ");
  const { value: answer = "" } = await lines[Symbol.asyncIterator]().next();
  lines.close();
  if (!process.stdin.isTTY) process.stderr.write("\n");
  if (!/^y(es)?$/i.test(answer.trim()))
    throw new BicistreamError("USAGE", "Nothing was removed; answer y, or add --yes.");
}
