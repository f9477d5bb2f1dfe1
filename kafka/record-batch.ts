/** Kafka's record batch, format 2, written into one buffer and read without copying. */
import { gunzipSync } from "node:zlib";
import { crc32c, type Producer } from "./internals.ts";

/** Where each field of the header stands. */
const AT = {
  baseOffset: 0,
  length: 8,
  leaderEpoch: 12,
  magic: 16,
  crc: 17,
  attributes: 21,
  lastOffsetDelta: 23,
  firstTimestamp: 27,
  maxTimestamp: 35,
  producerId: 43,
  producerEpoch: 51,
  baseSequence: 53,
  count: 57,
  records: 61,
} as const;
const COMPRESSION = 0x07;
const GZIP = 1;
const TRANSACTIONAL = 0x10;
const CONTROL = 0x20;

/** Under a broker's default limit of 1 MB, which kafkajs never splits a send to fit. */
const MOST_BATCH_BYTES = 900_000;
const MOST_RECORD_OVERHEAD = 25;
const MOST_UNZIPPED_BYTES = 64 * 2 ** 20;

const varintBytes = (value: number) => (value < 64 ? 1 : value < 8192 ? 2 : value < 2 ** 20 ? 3 : 4);

export class BatchWriter {
  count = 0;
  #bytes = Buffer.allocUnsafe(2048);
  #end: number = AT.records;

  /** Copies the record in, or returns false if the batch is full. */
  add(key: Uint8Array, value: Uint8Array | null): boolean {
    const valueLength = value?.length ?? 0;
    const needed = this.#end + key.length + valueLength + MOST_RECORD_OVERHEAD;
    if (needed > MOST_BATCH_BYTES && this.count > 0) return false;
    if (needed > this.#bytes.length) {
      const larger = Buffer.allocUnsafe(Math.max(needed, Math.min(8 * needed, MOST_BATCH_BYTES)));
      this.#bytes.copy(larger, 0, 0, this.#end);
      this.#bytes = larger;
    }
    this.#varint(
      3 + varintBytes(this.count) + varintBytes(key.length) + key.length + varintBytes(valueLength) + valueLength,
    );
    this.#varint(0); // attributes
    this.#varint(0); // timestamp delta
    this.#varint(this.count++);
    this.#field(key);
    this.#field(value);
    this.#varint(0); // headers
    return true;
  }

  /** The finished batch. Timestamps are the wall clock's: brokers delete old ones and refuse future ones. */
  seal({ transactionalId, producerId, producerEpoch }: Producer, sequence: number): Buffer {
    const batch = this.#bytes.subarray(0, this.#end);
    const now = BigInt(Date.now());
    batch.writeBigInt64BE(0n, AT.baseOffset);
    batch.writeInt32BE(batch.length - AT.leaderEpoch, AT.length);
    batch.writeInt32BE(-1, AT.leaderEpoch);
    batch.writeInt8(2, AT.magic);
    batch.writeInt16BE(transactionalId === null ? 0 : TRANSACTIONAL, AT.attributes);
    batch.writeInt32BE(this.count - 1, AT.lastOffsetDelta);
    batch.writeBigInt64BE(now, AT.firstTimestamp);
    batch.writeBigInt64BE(now, AT.maxTimestamp);
    batch.writeBigInt64BE(BigInt(producerId), AT.producerId);
    batch.writeInt16BE(producerEpoch, AT.producerEpoch);
    batch.writeInt32BE(sequence, AT.baseSequence);
    batch.writeInt32BE(this.count, AT.count);
    batch.writeUInt32BE(crc32c(batch.subarray(AT.attributes)), AT.crc);
    return batch;
  }

  #field(bytes: Uint8Array | null): void {
    this.#varint(bytes === null ? -1 : bytes.length);
    if (bytes === null) return;
    this.#bytes.set(bytes, this.#end);
    this.#end += bytes.length;
  }

  #varint(value: number): void {
    let zigzag = (value << 1) ^ (value >> 31);
    for (; zigzag > 0x7f; zigzag >>>= 7) this.#bytes[this.#end++] = zigzag | 0x80;
    this.#bytes[this.#end++] = zigzag;
  }
}

export interface KafkaRecord {
  readonly offset: number;
  /** Read only when asked for. */
  readonly key: string | null;
  /** A slice of the fetched bytes: copy what you keep. Empty if it was compressed in a way that we cannot read. */
  readonly value: Buffer | null;
}

class FetchedRecord implements KafkaRecord {
  constructor(
    readonly offset: number,
    readonly value: Buffer | null,
    private readonly bytes: Buffer,
    private readonly keyAt: number,
    private readonly keyLength: number,
  ) {}

  get key(): string | null {
    return this.keyLength < 0 ? null : this.bytes.toString("utf8", this.keyAt, this.keyAt + this.keyLength);
  }
}

export class BatchReader {
  readonly #batch: Buffer;
  #records: Buffer;
  #at = 0;

  /** The whole batches in fetched bytes. The broker may cut the last one short. */
  static *split(bytes: Buffer): Generator<BatchReader> {
    for (let at = 0; at + AT.records <= bytes.length; ) {
      const end = at + AT.leaderEpoch + bytes.readInt32BE(at + AT.length);
      if (end > bytes.length) return;
      yield new BatchReader(bytes.subarray(at, end));
      at = end;
    }
  }

  private constructor(batch: Buffer) {
    this.#batch = batch;
    this.#records = batch.subarray(AT.records);
  }

  get baseOffset(): number {
    return Number(this.#batch.readBigInt64BE(AT.baseOffset));
  }

  /** From the header, so right even when compaction has removed the last records, or all. */
  get nextOffset(): number {
    return this.baseOffset + this.#batch.readInt32BE(AT.lastOffsetDelta) + 1;
  }

  get producerId(): string {
    return String(this.#batch.readBigInt64BE(AT.producerId));
  }

  get transactional(): boolean {
    return this.#has(TRANSACTIONAL) !== 0;
  }

  /** It holds no data but a transaction's commit or abort marker. Told by the header, never by a key. */
  get isMarker(): boolean {
    return this.#has(CONTROL) !== 0;
  }

  /** Appends the records whose offset is `from` or more. */
  readInto(records: KafkaRecord[], from: number): void {
    const { baseOffset } = this;
    const count = this.#batch.readInt32BE(AT.count);
    if (this.#has(COMPRESSION) !== 0 && !this.#unzip()) {
      for (let offset = Math.max(from, baseOffset); offset < baseOffset + count; offset++) {
        records.push({ offset, key: null, value: Buffer.alloc(0) });
      }
      return;
    }
    const bytes = this.#records;
    for (let i = 0; i < count; i++) {
      const end = this.#varint() + this.#at++; // and past the attributes
      while (bytes[this.#at++]! > 0x7f); // past the timestamp delta
      const offset = baseOffset + this.#varint();
      const keyLength = this.#varint();
      const keyAt = this.#at;
      this.#at += Math.max(0, keyLength);
      const valueLength = this.#varint();
      const value = valueLength < 0 ? null : bytes.subarray(this.#at, this.#at + valueLength);
      if (offset >= from) records.push(new FetchedRecord(offset, value, bytes, keyAt, keyLength));
      this.#at = end;
    }
  }

  #has(attribute: number): number {
    return this.#batch.readInt16BE(AT.attributes) & attribute;
  }

  #unzip(): boolean {
    if (this.#has(COMPRESSION) !== GZIP) return false;
    try {
      this.#records = gunzipSync(this.#records, { maxOutputLength: MOST_UNZIPPED_BYTES });
      return true;
    } catch {
      return false;
    }
  }

  #varint(): number {
    let zigzag = 0;
    for (let shift = 0, byte = 0x80; byte > 0x7f; shift += 7) {
      byte = this.#records[this.#at++]!;
      zigzag |= (byte & 0x7f) << shift;
    }
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }
}
