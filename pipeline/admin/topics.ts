import { type Needs, type NeedsOptions, needsOf } from "../../control/needs.ts";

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
