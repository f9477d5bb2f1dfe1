import { BicistreamError, messageOf } from "../domain/errors.ts";

/** kafkajs wraps some failures several times over. */
export function rootOf(error: unknown): unknown {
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
  // A broker that is starting or stopping says either of these, though neither is marked as passing.
  if (["UNKNOWN", "BROKER_NOT_AVAILABLE"].includes(kafkaCode(root) ?? "")) return true;
  return "retriable" in root && root.retriable === true;
}

const isRefusal = (error: Error) =>
  error.name === "KafkaJSSASLAuthenticationError"
    ? !/Connection/.test(error.message)
    : /certificate/i.test(error.message);

/** The failure as one sentence for the user. A fault of ours is left as it is. */
export function explain(error: unknown, brokers: readonly string[]): unknown {
  const root = rootOf(error);
  if (error instanceof BicistreamError || !isFromKafkajs(root)) return error;
  const detail =
    messageOf(root)
      .replace(/^Connection error: |\.$/g, "")
      .trim() || "connection refused";
  const at = `Kafka at ${brokers.join(",")}`;
  const options = { cause: error };
  if (/certificate/i.test(detail)) {
    return new BicistreamError("BROKER_REFUSED", `Cannot trust ${at} (${detail}); name its CA with --tls-ca.`, options);
  }
  if (!isPassing(root)) return new BicistreamError("BROKER_REFUSED", `${at} refused us: ${detail}.`, options);
  const message = `Cannot reach ${at} (${detail}); check that it is running, and --brokers, --tls and --sasl.`;
  return new BicistreamError("BROKER_UNREACHABLE", message, options);
}

export const topicGone = (topic: string, cause?: unknown): BicistreamError =>
  new BicistreamError(
    "PIPELINE_DAMAGED",
    `The topic ${topic} was deleted, so results could no longer be exact; use "bicistream reset" and replay again.`,
    { cause },
  );
