import { BicistreamError, messageOf } from "../domain/errors.ts";

/** kafkajs wraps some failures several times over. */
function rootOf(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  if ("errors" in error && Array.isArray(error.errors)) return rootOf(error.errors[0]);
  return error.cause instanceof Error ? rootOf(error.cause) : error;
}

/** The protocol's name for the error, such as `NOT_LEADER_FOR_PARTITION`, if a broker sent it. */
export function kafkaCode(error: unknown): string | undefined {
  const root = rootOf(error);
  return root instanceof Error && "type" in root && typeof root.type === "string" ? root.type : undefined;
}

const isFromKafkajs = (error: unknown): error is Error => error instanceof Error && error.name.startsWith("KafkaJS");

/** Whether asking again may help: a connection was lost, or the cluster is rearranging itself. */
export function isPassing(error: unknown): boolean {
  const root = rootOf(error);
  if (error instanceof BicistreamError || !isFromKafkajs(root) || isRefusal(root)) return false;
  // A broker that is starting or stopping sends these two codes, although kafkajs does not mark them as retriable.
  if (["UNKNOWN", "BROKER_NOT_AVAILABLE"].includes(kafkaCode(root) ?? "")) return true;
  return "retriable" in root && root.retriable === true;
}

/** Matches the TLS alerts with which a broker ends the handshake when it refuses our certificate. */
const CERTIFICATE_REFUSED = /alert (bad certificate|certificate|unknown ca)/i;

const isRefusal = (error: Error) =>
  error.name === "KafkaJSSASLAuthenticationError"
    ? !/Connection/.test(error.message)
    : /certificate/i.test(error.message) || CERTIFICATE_REFUSED.test(error.message);

const detailOf = (error: unknown) =>
  messageOf(rootOf(error))
    .replace(/^Connection error: |\.$/g, "")
    // OpenSSL wraps its reason in codes and the name of a source file.
    .replace(/^.*?:error:\w+:[^:]*:[^:]*:([^:]+).*/s, "$1")
    .trim() || "connection refused";

/** The address that a broker advertises does not answer, although the address that the user gave us does. */
export class UnreachableListener extends BicistreamError {
  constructor(
    address: string,
    /** True if the address is surely wrong. If false, its broker may only be down. */
    readonly isCertain: boolean,
    cause: unknown,
  ) {
    super(
      "BROKER_UNREACHABLE",
      `Kafka answers, but sends us on to ${address}, which we cannot reach (${detailOf(cause)}); ` +
        `${isCertain ? "" : "unless that broker is down, "}its advertised.listeners must name an address that works from here.`,
      { cause },
    );
  }
}

/** Turns a failure of kafkajs into one sentence for the user. Any other error is returned unchanged. */
export function explain(error: unknown, brokers: readonly string[], needs: readonly Right[] = []): unknown {
  const root = rootOf(error);
  if (error instanceof BicistreamError || !isFromKafkajs(root)) return error;
  const refused = refusedRights(kafkaCode(root), needs);
  if (refused.length > 0) return new MissingRight(refused, error);
  const detail = detailOf(root);
  const at = `Kafka at ${brokers.join(",")}`;
  const options = { cause: error };
  if (kafkaCode(root) === "INVALID_SESSION_TIMEOUT") {
    const limits = "its group.min.session.timeout.ms and group.max.session.timeout.ms";
    const message = `${at} refused our session time-out; set --session-timeout between ${limits}.`;
    return new BicistreamError("BROKER_REFUSED", message, options);
  }
  if (CERTIFICATE_REFUSED.test(detail)) {
    const message = `${at} wants a client certificate that it trusts (${detail}); name one with --tls-cert and --tls-key.`;
    return new BicistreamError("BROKER_REFUSED", message, options);
  }
  if (/certificate/i.test(detail)) {
    return new BicistreamError("BROKER_REFUSED", `Cannot trust ${at} (${detail}); name its CA with --tls-ca.`, options);
  }
  if (!isPassing(root)) return new BicistreamError("BROKER_REFUSED", `${at} refused us: ${detail}.`, options);
  const noTls = /TLS connection|SSL routines/.test(detail)
    ? " If it has no TLS, --no-tls sends the password unprotected."
    : "";
  const message = `Cannot reach ${at} (${detail}); check that it is running, and --brokers, --tls and --sasl.${noTls}`;
  return new BicistreamError("BROKER_UNREACHABLE", message, options);
}

export const topicGone = (topic: string, cause?: unknown): BicistreamError =>
  new BicistreamError(
    "PIPELINE_DAMAGED",
    `The topic ${topic} was deleted, so results could no longer be exact; use "bicistream reset" and replay again.`,
    { cause },
  );

/** A broker that refuses a request names only the kind of resource. So each request says which rights it needs. */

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
const refusedRights = (code: string | undefined, needed: readonly Right[]): Right[] =>
  needed.filter(({ resource }) => resource === REFUSED[code ?? ""]);
