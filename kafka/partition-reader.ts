import { BicistreamError } from "../domain/errors.ts";
import { BatchReader, type KafkaRecord } from "./batch-reader.ts";
import { kafkaCode } from "./failures.ts";
import { Decoder, errorFromCode, protocol } from "./internals.ts";
import type { Link } from "./link.ts";
import { endOffset, type Isolation, isolationLevel } from "./offsets.ts";
import { send } from "./requests.ts";

const FETCH = protocol<Fetched>("fetch/v11");
const MOST_FETCH_BYTES = 2 * 2 ** 20;
const LONGEST_WAIT_MS = 5000;

interface Fetched {
  readonly errorCode: number;
  readonly endOffset: number;
  readonly aborted: { producerId: string; firstOffset: number }[];
  readonly batches: Buffer;
}

/** Reads one partition in order. It fetches only when asked, so a slow consumer slows the reading. */
export class PartitionReader {
  /** The offset after the last record or marker read. */
  position: number;
  /** How far there was to read at the last fetch. */
  end = 0;

  constructor(
    private readonly link: Link,
    readonly topic: string,
    readonly partition: number,
    from: number,
    private readonly isolation: Isolation = "committed",
  ) {
    this.position = from;
  }

  /** The next records. May be none: after a wait, or when only markers and aborted records came. */
  async next(waitMs?: number, mostBytes?: number): Promise<KafkaRecord[]> {
    return (await this.nextBatches(waitMs, mostBytes)).flatMap((records) => [...records]);
  }

  /** The same, for a reader of many: each batch can be gone through once. */
  async nextBatches(waitMs = LONGEST_WAIT_MS, mostBytes = MOST_FETCH_BYTES): Promise<Iterable<KafkaRecord>[]> {
    const { aborted, batches, endOffset } = await this.#fetch(waitMs, mostBytes);
    const found: Iterable<KafkaRecord>[] = [];
    const aborting = new Set<string>();
    aborted.sort((a, b) => b.firstOffset - a.firstOffset);
    for (const batch of BatchReader.split(batches)) {
      while (aborted.length > 0 && aborted.at(-1)!.firstOffset < batch.nextOffset)
        aborting.add(aborted.pop()!.producerId);
      if (batch.isMarker) aborting.delete(batch.producerId);
      else if (!batch.transactional || (this.isolation === "committed" && !aborting.has(batch.producerId))) {
        found.push(batch.records(this.position));
      }
      this.position = Math.max(this.position, batch.nextOffset);
    }
    this.end = Math.max(endOffset, this.position);
    return found;
  }

  /** All that there is to read now. */
  async *toEnd(): AsyncGenerator<KafkaRecord[]> {
    const end = await endOffset(this.link, this.topic, this.partition, this.isolation);
    while (this.position < end) yield await this.next();
  }

  async #fetch(maxWaitTime: number, maxBytes: number): Promise<Fetched> {
    const { topic, partition, position, isolation } = this;
    const request = FETCH.request({
      replicaId: -1,
      maxWaitTime,
      minBytes: 1,
      maxBytes,
      isolationLevel: isolationLevel(isolation),
      topics: [{ topic, partitions: [{ partition, fetchOffset: position, maxBytes }] }],
    });
    const response = { decode: async (bytes: Buffer) => decodeFetch(bytes, isolation), parse };
    try {
      return await this.link.ask({ topic, partition }, (broker) => send(broker, { request, response }));
    } catch (cause) {
      if (kafkaCode(cause) !== "OFFSET_OUT_OF_RANGE") throw cause;
      const message =
        `Records from offset ${position} of ${topic}, partition ${partition}, are gone (lost to retention, or deleted), ` +
        'so results could no longer be exact; use "bicistream reset" and replay again.';
      throw new BicistreamError("PIPELINE_DAMAGED", message, { cause });
    }
  }
}

async function parse(fetched: Fetched): Promise<Fetched> {
  if (fetched.errorCode !== 0) throw errorFromCode(fetched.errorCode);
  return fetched;
}

/** A version 11 reply about one partition, with its records left as bytes. */
function decodeFetch(bytes: Buffer, isolation: Isolation): Fetched {
  const decoder = new Decoder(bytes);
  const long = () => Number(decoder.readInt64().toString());
  const [_throttleMs, overallError, _session] = [decoder.readInt32(), decoder.readInt16(), decoder.readInt32()];
  if (overallError !== 0) throw errorFromCode(overallError);
  const [_topics, _topic] = [decoder.readInt32(), decoder.readString()];
  const [_partitions, _partition, errorCode] = [decoder.readInt32(), decoder.readInt32(), decoder.readInt16()];
  const [highWatermark, lastStable, _logStart] = [long(), long(), long()];
  const aborted = decoder.readArray(() => ({ producerId: decoder.readInt64().toString(), firstOffset: long() }));
  const [_preferredReplica, batches] = [decoder.readInt32(), decoder.readBytes() ?? Buffer.alloc(0)];
  return { errorCode, endOffset: isolation === "committed" ? lastStable : highWatermark, aborted, batches };
}
