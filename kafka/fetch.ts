/** The fetch request, for one partition, with the reply's records left as bytes. */
import { Decoder, errorFromCode, protocol } from "./internals.ts";
import type { Link } from "./link.ts";
import { type Isolation, isolationLevel } from "./offsets.ts";
import { send } from "./requests.ts";
import { onTopic } from "./rights.ts";

const FETCH = protocol<Fetched | null>("fetch/v11");
/** The broker could not find its way through its own file. */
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
  /** The first batch comes whole, however large it is. */
  readonly mostBytes: number;
}

export interface Fetched {
  readonly isCorrupt: boolean;
  /** How far there is to read, at this isolation. */
  readonly endOffset: number;
  readonly highWatermark: number;
  readonly aborted: { producerId: string; firstOffset: number }[];
  readonly bytes: Buffer;
}

/** Null if the reply would have gone over a quota. The connection then holds back its next request as it is told. */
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
  // A quota on request time asks for a second's wait at most, and refused fetches count towards it. Readers that waited
  // no longer could use it all up between them, and never be given a record.
  if (refusals > 1) await link.pause(Math.min(250 * 2 ** refusals, LONGEST_PAUSE_MS) * (0.5 + Math.random() / 2));
  return fetched;
}

interface Reply {
  /** kafkajs looks for this name. */
  readonly clientSideThrottleTime: number;
  readonly errorCode: number;
  readonly fetched: Fetched | null;
}

async function parse({ errorCode, fetched }: Reply): Promise<Fetched | null> {
  if (errorCode !== 0 && !fetched?.isCorrupt) throw errorFromCode(errorCode);
  return fetched;
}

/** Version 11. */
function decode(reply: Buffer, isolation: Isolation): Reply {
  const decoder = new Decoder(reply);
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
