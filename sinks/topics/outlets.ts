/** The outlets of a sink: in our own encoding, and for a Schema Registry. */
import { type RegistryKind, registryKinds, registryTopicName, sinkGroup, subjectOf } from "../../control/names.ts";
import type { Pipeline } from "../../control/pipeline.ts";
import { prepareRegistryTopics } from "../../control/topics.ts";
import type { Topic } from "../../kafka/outbox.ts";
import { rejection } from "../../schemas/events.ts";
import { alertSchema, encodeResult, OUTPUT_SCHEMAS, WINDOW_ENCODERS } from "../../schemas/output-schemas.ts";
import type { WindowEncoders } from "../../schemas/outputs.ts";
import { REGISTRY_SCHEMAS, registryEncoders, registryWindowEncoders } from "../../schemas/registry.ts";
import type { RegistryClient } from "./registry-client.ts";
import { ResultRecords, type ResultTopics } from "./result-records.ts";
import type { Outlet } from "./topic-sink.ts";
import { WindowRecords } from "./window-records.ts";

/** The schemas of `ownOutlets`, which a sink announces in `NAME.control`. */
export const OWN_SCHEMAS = [...OUTPUT_SCHEMAS, rejection];

/**
 * Sink ids are hexadecimal and of a fixed length. With one more digit the group belongs to no other sink, and `reset`
 * still finds it.
 */
const groupOf = (name: string, digit: string) => (sink: string) => sinkGroup(name, sink + digit);

const ofResults = (shown: ResultTopics): Pick<Outlet, "topics" | "stories" | "recordsOf"> => ({
  topics: [shown.alerts, ...shown.results, ...(shown.rejected ? [shown.rejected] : [])],
  stories: [shown.alerts],
  recordsOf: (totals, draft) => new ResultRecords(shown, totals, draft),
});

const ofWindows = (topic: Topic, encode: WindowEncoders): Pick<Outlet, "topics" | "stories" | "recordsOf"> => ({
  topics: [topic],
  stories: [],
  recordsOf: (totals, draft) => new WindowRecords(topic, encode, totals, draft),
});

/** `NAME.results`, `.alerts` and `.rejected`, and `.windows` if there is one, in Avro's single-object encoding. */
export function ownOutlets(pipeline: Pick<Pipeline, "name" | "results" | "alerts" | "rejected" | "windows">): Outlet[] {
  const { name, results, alerts, rejected, windows } = pipeline;
  const shown: ResultTopics = {
    results: [results],
    alerts,
    rejected,
    topicOf: () => results,
    encodeResult,
    encodeAlert: (alert) => alertSchema.encode(alert),
  };
  const outlet = { bookmark: "published", group: groupOf(name, ""), ...ofResults(shown) };
  if (!windows) return [outlet];
  return [outlet, { bookmark: "windows published", group: groupOf(name, "2"), ...ofWindows(windows, WINDOW_ENCODERS) }];
}

/**
 * The topics `NAME.registry.*`, in Confluent's framing. The registry is called only here, so a later outage of the
 * registry blocks nothing. The topics are created after the calls, so a refusal leaves no topics behind.
 */
export async function registryOutlets(
  pipeline: Pipeline,
  registry: RegistryClient,
  signal: AbortSignal,
): Promise<Outlet[]> {
  const { link, name, panes } = pipeline;
  const idOf = (kind: RegistryKind) =>
    registry.idOf(subjectOf(registryTopicName(name, kind)), REGISTRY_SCHEMAS[kind].json, signal);
  const ids = { windows: await idOf("windows"), stock: await idOf("stock"), alerts: await idOf("alerts") };
  const chosenId = pipeline.windows ? await idOf("chosen-windows") : null;
  const topics = await prepareRegistryTopics(link, name, panes.partitions, registryKinds(chosenId !== null));
  const { windows, stock, alerts } = topics;
  const encode = registryEncoders(ids);
  const outlet: Outlet = {
    bookmark: "published for the registry",
    group: groupOf(name, "1"),
    schemaIds: Object.values(ids).join(),
    ...ofResults({
      results: [windows, stock],
      alerts,
      rejected: null,
      topicOf: ({ size }) => (size === "stock_hour" ? stock : windows),
      encodeResult: (result) => (result.size === "stock_hour" ? encode.stock(result) : encode.window(result)),
      encodeAlert: encode.alert,
    }),
  };
  if (chosenId === null) return [outlet];
  const chosen: Outlet = {
    bookmark: "windows published for the registry",
    group: groupOf(name, "3"),
    schemaIds: String(chosenId),
    ...ofWindows(topics["chosen-windows"], registryWindowEncoders(chosenId)),
  };
  return [outlet, chosen];
}
