/** Does what a cluster's administrator would do with the output of `bicistream topics`. */

import { writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import kafkajs from "kafkajs";
import { needsOf } from "../../control/needs.ts";
import { scratchFolder, start, until } from "./cli.ts";
import { classPath, quickStart, run } from "./java/toolchain.ts";
import type { TestPipeline } from "./pipeline.ts";

/** Gives the printed scripts to a real shell, and the calls that it makes to Kafka's own tools. */
export async function runPrintedScripts(brokers: string, ...optionLists: (string | number)[][]) {
  const folder = scratchFolder();
  const [script, calls] = [join(folder, "create.sh"), join(folder, "calls")];
  const noteCall = `#!/bin/sh\nIFS='\t'\nprintf '%s\\t%s\\n' "\${0##*/}" "$*" >> '${calls}'\n`;
  for (const tool of ["kafka-topics.sh", "kafka-acls.sh"]) writeFileSync(join(folder, tool), noteCall, { mode: 0o755 });
  for (const options of optionLists) {
    writeFileSync(script, (await start(["topics", ...options]).succeeds()).stdout);
    await run("env", [`PATH=${folder}${delimiter}${process.env.PATH}`, "sh", script, "--bootstrap-server", brokers]);
  }
  await run("java", [...quickStart, "-cp", await classPath(), "AdminTools", calls]);
}

/** Creates the topics. `changes` has, by a topic's kind, its `partitions` and any settings that are to differ. */
export function createTopics(pipeline: TestPipeline, changes = {}) {
  const topics = needsOf({ name: pipeline.name, replicas: 1 }).topics.map((topic) => {
    const { partitions = topic.partitions, ...config } = { ...changes.all, ...changes[topic.name.split(".").at(-1)] };
    const configEntries = Object.entries({ ...topic.config, ...config }).map(([name, value]) => ({ name, value }));
    return { topic: topic.name, numPartitions: partitions, configEntries };
  });
  return pipeline.admin(async (admin) => {
    await admin.createTopics({ topics, waitForLeaders: false });
    await until("the topics exist", () => admin.fetchTopicMetadata({ topics: topics.map(({ topic }) => topic) }));
  });
}

const { AclResourceTypes: TYPES, AclOperationTypes: OPERATIONS } = kafkajs;
const RESOURCES = { topic: TYPES.TOPIC, group: TYPES.GROUP, "transactional id": TYPES.TRANSACTIONAL_ID };

/** The printed rights, one operation at a time. */
export const rightsOf = (name: string) =>
  needsOf({ name }).acls.flatMap(({ resource, operations }) => operations.map((operation) => [operation, resource]));

export function allow(pipeline: TestPipeline, principal: string, rights: string[][]) {
  const acl = rights.map(([operation, resource]) => ({
    resourceType: RESOURCES[resource],
    resourceName: `${pipeline.name}.`,
    resourcePatternType: kafkajs.ResourcePatternTypes.PREFIXED,
    principal,
    host: "*",
    operation: OPERATIONS[operation.replace(/\B(?=[A-Z])/, "_").toUpperCase()],
    permissionType: kafkajs.AclPermissionTypes.ALLOW,
  }));
  return pipeline.admin(async (admin) => {
    await admin.createAcls({ acl });
    // The controller answers before the broker has applied the rights.
    const isApplied = async (one) => (await admin.describeAcls(one)).resources.length > 0;
    for (const one of acl) await until("the broker has the right", () => isApplied(one));
  });
}
