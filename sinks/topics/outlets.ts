/** An outlet is a set of topics that shows the results, with its own encoding. Each keeps its own last publication. */
import { type RegistryKind, registryTopicName, sinkGroup, subjectOf } from "../../control/names.ts";
import type { Pipeline } from "../../control/pipeline.ts";
import { prepareRegistryTopics } from "../../control/topics.ts";
import type { Topic } from "../../kafka/outbox.ts";
import { rejection } from "../../schemas/events.ts";
import { alertSchema, encodeResult, OUTPUT_SCHEMAS } from "../../schemas/output-schemas.ts";
import type { AlertRecord, Result } from "../../schemas/outputs.ts";
import { REGISTRY_SCHEMAS, registryEncoders } from "../../schemas/registry.ts";
import type { RegistryClient } from "./registry-client.ts";

export interface Outlet {
  /** The name under which the store keeps its last publication. */
  readonly bookmark: string;
  /** The group that holds its offsets, for the sink of this id. */
  group(sink: string): string;
  /** The registry's schema ids, which the records carry. When they change, all records are published again. */
  readonly schemaIds?: string;
  readonly results: readonly Topic[];
  readonly alerts: Topic;
  readonly rejected: Topic | null;
  topicOf(result: Result): Topic;
  encodeResult(result: Result): Uint8Array;
  encodeAlert(alert: AlertRecord): Uint8Array;
}

/** The schemas of `ownOutlet`, which a sink announces in `NAME.control`. */
export const OWN_SCHEMAS = [...OUTPUT_SCHEMAS, rejection];

/** `NAME.results`, `NAME.alerts` and `NAME.rejected`, in Avro's single-object encoding. */
export const ownOutlet = (pipeline: Pick<Pipeline, "name" | "results" | "alerts" | "rejected">): Outlet => ({
  bookmark: "published",
  group: (sink) => sinkGroup(pipeline.name, sink),
  results: [pipeline.results],
  alerts: pipeline.alerts,
  rejected: pipeline.rejected,
  topicOf: () => pipeline.results,
  encodeResult,
  encodeAlert: (alert) => alertSchema.encode(alert),
});

/**
 * `NAME.registry.windows`, `.stock` and `.alerts`, in Confluent's framing. The registry is called only here, so a later
 * outage of the registry blocks nothing. The topics are created after the calls, so a refusal leaves no topics behind.
 */
export async function registryOutlet(
  pipeline: Pipeline,
  registry: RegistryClient,
  signal: AbortSignal,
): Promise<Outlet> {
  const { link, name, panes } = pipeline;
  const idOf = (kind: RegistryKind) =>
    registry.idOf(subjectOf(registryTopicName(name, kind)), REGISTRY_SCHEMAS[kind].json, signal);
  const ids = { windows: await idOf("windows"), stock: await idOf("stock"), alerts: await idOf("alerts") };
  const { windows, stock, alerts } = await prepareRegistryTopics(link, name, panes.partitions);
  const encode = registryEncoders(ids);
  return {
    bookmark: "published for the registry",
    // Sink ids are hexadecimal and of a fixed length. With one more digit the group belongs to no other sink, and
    // `reset` still finds it.
    group: (sink) => sinkGroup(name, `${sink}1`),
    schemaIds: Object.values(ids).join(),
    results: [windows, stock],
    alerts,
    rejected: null,
    topicOf: ({ size }) => (size === "stock_hour" ? stock : windows),
    encodeResult: (result) => (result.size === "stock_hour" ? encode.stock(result) : encode.window(result)),
    encodeAlert: encode.alert,
  };
}
