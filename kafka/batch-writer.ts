import { AT, checksumOf, MAGIC, TRANSACTIONAL } from "./batch-format.ts";
import type { ProducerIdentity } from "./internals.ts";

/** This is below a broker's default limit of 1 MB. kafkajs never splits a send to fit that limit. */
const MOST_BATCH_BYTES = 900_000;
const MOST_RECORD_OVERHEAD = 25;

const varintBytes = (value: number) => (value < 64 ? 1 : value < 8192 ? 2 : value < 2 ** 20 ? 3 : 4);

/** A record's headers, by name. Readers that do not ask for them never see them. */
export type Headers = Readonly<Record<string, Uint8Array>>;

const NO_HEADERS = { fields: [], bytes: 1 };

/** Caches the last layout, since most records have the same headers object as the previous record. */
let last: { headers?: Headers; fields: readonly Uint8Array[]; bytes: number } = NO_HEADERS;

/** The headers' names and values, alternating, and the bytes that they take, including the count before them. */
function layOut(headers: Headers): { fields: readonly Uint8Array[]; bytes: number } {
  if (headers === last.headers) return last;
  const fields = Object.entries(headers).flatMap(([name, value]) => [Buffer.from(name), value]);
  const bytes = fields.reduce((sum, { length }) => sum + varintBytes(length) + length, varintBytes(fields.length / 2));
  last = { headers, fields, bytes };
  return last;
}

/** Writes one record batch into one buffer. */
export class BatchWriter {
  count = 0;
  #bytes = Buffer.allocUnsafe(2048);
  #end: number = AT.records;

  /** Copies the record in, or returns false if the batch is full. */
  add(key: Uint8Array, value: Uint8Array | null, headers?: Headers): boolean {
    const { fields, bytes: headerBytes } = headers ? layOut(headers) : NO_HEADERS;
    const valueLength = value?.length ?? 0;
    const needed = this.#end + key.length + valueLength + headerBytes + MOST_RECORD_OVERHEAD;
    if (needed > MOST_BATCH_BYTES && this.count > 0) return false;
    this.#makeRoom(needed);
    const fieldBytes = varintBytes(key.length) + key.length + varintBytes(valueLength) + valueLength;
    this.#beginRecord(fieldBytes + headerBytes);
    this.#field(key);
    this.#field(value);
    this.#varint(fields.length >> 1);
    if (headers) for (const field of fields) this.#field(field);
    return true;
  }

  get bytes(): number {
    return this.#end;
  }

  /** Cuts the batch into batches of at most this size. A record that is larger than that gets a batch of its own. */
  cut(mostBytes: number): BatchWriter[] {
    if (this.#end <= mostBytes) return [this];
    let part = new BatchWriter();
    const parts = [part];
    for (let i = 0, at: number = AT.records; i < this.count; i++) {
      let zigzag = 0;
      for (let shift = 0, byte = 0x80; byte > 0x7f; shift += 7) {
        byte = this.#bytes.readUInt8(at++);
        zigzag |= (byte & 0x7f) << shift;
      }
      const fields = this.#bytes.subarray(at + 2 + varintBytes(i), at + zigzag / 2);
      at += zigzag / 2;
      if (part.count > 0 && part.#end + fields.length + MOST_RECORD_OVERHEAD > mostBytes) {
        part = new BatchWriter();
        parts.push(part);
      }
      part.#makeRoom(part.#end + fields.length + MOST_RECORD_OVERHEAD);
      part.#beginRecord(fields.length);
      part.#end += fields.copy(part.#bytes, part.#end);
    }
    return parts;
  }

  /** Finishes the batch. Its timestamps are the current time, as brokers delete old records and refuse future ones. */
  seal({ transactionalId, producerId, producerEpoch }: ProducerIdentity, sequence: number): Buffer {
    const batch = this.#bytes.subarray(0, this.#end);
    const now = BigInt(Date.now());
    batch.writeBigInt64BE(0n, AT.baseOffset);
    batch.writeInt32BE(batch.length - AT.leaderEpoch, AT.length);
    batch.writeInt32BE(-1, AT.leaderEpoch);
    batch.writeInt8(MAGIC, AT.magic);
    batch.writeInt16BE(transactionalId === null ? 0 : TRANSACTIONAL, AT.attributes);
    batch.writeInt32BE(this.count - 1, AT.lastOffsetDelta);
    batch.writeBigInt64BE(now, AT.firstTimestamp);
    batch.writeBigInt64BE(now, AT.maxTimestamp);
    batch.writeBigInt64BE(BigInt(producerId), AT.producerId);
    batch.writeInt16BE(producerEpoch, AT.producerEpoch);
    batch.writeInt32BE(sequence, AT.baseSequence);
    batch.writeInt32BE(this.count, AT.count);
    batch.writeUInt32BE(checksumOf(batch), AT.crc);
    return batch;
  }

  #makeRoom(needed: number): void {
    if (needed <= this.#bytes.length) return;
    const larger = Buffer.allocUnsafe(Math.max(needed, Math.min(8 * needed, MOST_BATCH_BYTES)));
    this.#bytes.copy(larger, 0, 0, this.#end);
    this.#bytes = larger;
  }

  /** Writes the fields that come before a record's key, value and headers. Those three take `fieldBytes`. */
  #beginRecord(fieldBytes: number): void {
    this.#varint(2 + varintBytes(this.count) + fieldBytes);
    this.#varint(0); // attributes
    this.#varint(0); // timestamp delta
    this.#varint(this.count++);
  }

  #field(bytes: Uint8Array | null): void {
    this.#varint(bytes === null ? -1 : bytes.length);
    if (bytes === null) return;
    // For a few bytes, such as a station's key, a loop is faster than a call to `set`.
    if (bytes.length > 8) this.#bytes.set(bytes, this.#end);
    else for (let i = 0; i < bytes.length; i++) this.#bytes[this.#end + i] = bytes[i]!;
    this.#end += bytes.length;
  }

  #varint(value: number): void {
    let zigzag = (value << 1) ^ (value >> 31);
    for (; zigzag > 0x7f; zigzag >>>= 7) this.#bytes[this.#end++] = zigzag | 0x80;
    this.#bytes[this.#end++] = zigzag;
  }
}
