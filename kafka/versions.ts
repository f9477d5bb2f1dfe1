/** The requests that we send, and the versions of each that we can use. A broker lists those that it offers. */
import { BicistreamError } from "../domain/errors.ts";

export type OfferedVersions = Readonly<Record<number, { minVersion: number; maxVersion: number } | undefined>>;

interface NeededRequest {
  readonly key: number;
  /** kafkajs sends the highest of these that the broker has. Our own requests have one version. */
  readonly versions: readonly [least: number, most: number];
  readonly feature: string;
}

const needed = (key: number, least: number, most: number, feature: string): NeededRequest => ({
  key,
  versions: [least, most],
  feature,
});

const OF_EVERY_PIPELINE = {
  Produce: needed(0, 7, 7, "writing records"),
  Fetch: needed(1, 11, 11, "reading records"),
  ListOffsets: needed(2, 2, 3, "reading committed records"),
  Metadata: needed(3, 6, 6, "finding topics"),
  OffsetCommit: needed(8, 2, 5, "consumer groups"),
  OffsetFetch: needed(9, 1, 4, "consumer groups"),
  FindCoordinator: needed(10, 1, 2, "transactions"),
  JoinGroup: needed(11, 0, 5, "consumer groups"),
  InitProducerId: needed(22, 0, 1, "transactions"),
  AddPartitionsToTxn: needed(24, 1, 1, "transactions"),
  AddOffsetsToTxn: needed(25, 0, 1, "transactions"),
  EndTxn: needed(26, 0, 1, "transactions"),
  TxnOffsetCommit: needed(28, 0, 1, "transactions"),
  DescribeConfigs: needed(32, 2, 2, "checking a topic's settings"),
};

/** Where an administrator creates the topics, we never send it. */
export const TO_CREATE_TOPICS = { CreateTopics: needed(19, 3, 3, "creating topics") };

/** Throws unless the broker at this address offers all these requests. */
export function checkVersions(
  address: string,
  offered: OfferedVersions,
  requests: Readonly<Record<string, NeededRequest>> = OF_EVERY_PIPELINE,
): void {
  const lacks = new Map<string, string[]>();
  for (const [name, { key, versions, feature }] of Object.entries(requests)) {
    const its = offered[key];
    if (its && its.minVersion <= versions[1] && its.maxVersion >= versions[0]) continue;
    const has = its ? `${its.minVersion} to ${its.maxVersion}` : "none";
    const request = `${name} version ${[...new Set(versions)].join(" to ")}, and it has ${has}`;
    lacks.set(feature, [...(lacks.get(feature) ?? []), request]);
  }
  if (lacks.size === 0) return;
  const features = [...lacks].map(([feature, needs]) => `${feature} (${needs.join("; ")})`).join(", and for ");
  const message = `Kafka at ${address} lacks what we need for ${features}. See docs/clusters.md.`;
  throw new BicistreamError("BROKER_REFUSED", message);
}
