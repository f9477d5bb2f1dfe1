/** The fetch request, for one partition, with the reply's records left as bytes. */

import { onTopic } from "./failures.ts";
import { errorFromCode, protocol, send, WireDecoder } from "./internals.ts";
import type { Link } from "./link.ts";
import { type Isolation, isolationLevel } from "./offsets.ts";

const FETCH = protocol<Fetched | null>("fetch/v11");
/** The broker's error code when its own log file is damaged. */
const CORRUPT_MESSAGE = 2;
/** Longer than the eleven seconds over which a broker measures a quota. */
const LONGEST_PAUSE_MS = 16_000;
const refusalsInARow = new WeakMap<Link, number>();

export interface FetchRequest {
  readonly topic: string;
  readonly partition: number;
  readonly position: number;
  readonly isolation: Isolation;
  readonly waitMs: number;
  /** The broker always sends the first batch whole, even if it is larger than this. */
  readonly mostBytes: number;
}

export interface Fetched {
  readonly isCorrupt: boolean;
  /** The end of what can be read with the requested isolation. */
  readonly endOffset: number;
  readonly highWatermark: number;
  readonly aborted: { producerId: string; firstOffset: number }[];
  readonly bytes: Buffer;
}

/** Returns null if the reply would have exceeded a quota. The connection then delays its next request as told. */
export async function fetchPartition(link: Link, wanted: FetchRequest): Promise<Fetched | null> {
  const { topic, partition, position, isolation, waitMs, mostBytes: maxBytes } = wanted;
  const request = FETCH.request({
    replicaId: -1,
    maxWaitTime: waitMs,
    minBytes: 1,
    maxBytes,
    isolationLevel: isolationLevel(isolation),
    topics: [{ topic, partitions: [{ partition, fetchOffset: position, maxBytes }] }],
  });
  const response = { decode: async (bytes: Buffer) => decode(bytes, isolation), parse };
  const needs = [onTopic("Read", topic)];
  const fetched = await link.ask({ topic, partition }, (broker) => send(broker, { request, response }), needs);
  const refusals = fetched ? 0 : (refusalsInARow.get(link) ?? 0) + 1;
  refusalsInARow.set(link, refusals);
  // Under a quota on request time, the broker asks us to wait one second at most, and refused fetches also use the
  // quota. If readers waited only that long, together they could use all of it and never get a record. So we wait
  // longer.
  if (refusals > 1) await link.pause(Math.min(250 * 2 ** refusals, LONGEST_PAUSE_MS) * (0.5 + Math.random() / 2));
  return fetched;
}

interface FetchReply {
  /** kafkajs looks for this name. */
  readonly clientSideThrottleTime: number;
  readonly errorCode: number;
  readonly fetched: Fetched | null;
}

async function parse({ errorCode, fetched }: FetchReply): Promise<Fetched | null> {
  if (errorCode !== 0 && !fetched?.isCorrupt) throw errorFromCode(errorCode);
  return fetched;
}

/** Decodes a reply of version 11. */
function decode(reply: Buffer, isolation: Isolation): FetchReply {
  const decoder = new WireDecoder(reply);
  const long = () => Number(decoder.readInt64().toString());
  const clientSideThrottleTime = decoder.readInt32();
  const [overallError, _session, topics] = [decoder.readInt16(), decoder.readInt32(), decoder.readInt32()];
  if (overallError !== 0 || topics === 0) return { clientSideThrottleTime, errorCode: overallError, fetched: null };
  const [_topic, _partitions, _partition] = [decoder.readString(), decoder.readInt32(), decoder.readInt32()];
  const [errorCode, highWatermark, lastStable, _logStart] = [decoder.readInt16(), long(), long(), long()];
  const aborted = decoder.readArray(() => ({ producerId: decoder.readInt64().toString(), firstOffset: long() }));
  const [_preferredReplica, bytes] = [decoder.readInt32(), decoder.readBytes() ?? Buffer.alloc(0)];
  const endOffset = isolation === "committed" ? lastStable : highWatermark;
  const isCorrupt = errorCode === CORRUPT_MESSAGE;
  return { clientSideThrottleTime, errorCode, fetched: { isCorrupt, endOffset, highWatermark, aborted, bytes } };
}
