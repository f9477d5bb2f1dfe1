/** A broker that refuses a request names only the kind of resource. So each request says which rights it needs. */
import { BicistreamError } from "../domain/errors.ts";

export type Operation = "Read" | "Write" | "Describe" | "DescribeConfigs" | "Create" | "Delete" | "IdempotentWrite";

export interface Right {
  readonly operation: Operation;
  readonly resource: "topic" | "group" | "transactional id" | "cluster";
  readonly name: string;
}

const on =
  (resource: Right["resource"]) =>
  (operation: Operation, name: string): Right => ({ operation, resource, name });
export const onTopic = on("topic");
export const onGroup = on("group");
export const onTransactionalId = on("transactional id");
export const onCluster = (operation: Operation): Right => on("cluster")(operation, "kafka-cluster");

/** The protocol's error code for a missing right on a topic. */
export const TOPIC_AUTHORIZATION_FAILED = 29;

const REFUSED: Readonly<Record<string, Right["resource"]>> = {
  TOPIC_AUTHORIZATION_FAILED: "topic",
  GROUP_AUTHORIZATION_FAILED: "group",
  TRANSACTIONAL_ID_AUTHORIZATION_FAILED: "transactional id",
  CLUSTER_AUTHORIZATION_FAILED: "cluster",
};

export class MissingRight extends BicistreamError {
  constructor(rights: readonly Right[], cause?: unknown) {
    const named = rights.map(({ operation, resource, name }) => `${operation} on the ${resource} ${name}`);
    super(
      "BROKER_REFUSED",
      `Kafka refused us: we lack the right ${named.join(", or ")}; ` +
        '"bicistream topics" prints what an administrator must create and allow.',
      { cause },
    );
  }
}

/** The rights among `needed` that this error code can refer to. */
export const refusedRights = (code: string | undefined, needed: readonly Right[]): Right[] =>
  needed.filter(({ resource }) => resource === REFUSED[code ?? ""]);
