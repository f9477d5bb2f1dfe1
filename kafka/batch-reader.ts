import type { PlacedValue } from "../common/placed-value.ts";
import { AT, COMPRESSION, CONTROL, checksumOf, MAGIC, TRANSACTIONAL } from "./batch-format.ts";
import { decompress } from "./decompress.ts";

export interface KafkaRecord extends PlacedValue {
  readonly offset: number;
  /** The key is decoded only when it is asked for. */
  readonly key: string | null;
  /** A slice of the fetched bytes, so copy it if you keep it. It is empty if its batch could not be unpacked. */
  readonly value: Buffer | null;
  /** The value of the first header of this name, or null. It is also a slice of the fetched bytes. */
  header(name: string): Buffer | null;
}

type RecordHeader = readonly [name: string, value: Buffer | null];

const NO_HEADERS: readonly RecordHeader[] = [];

class FetchedRecord implements KafkaRecord {
  constructor(
    readonly offset: number,
    readonly memory: DataView,
    readonly valueAt: number,
    readonly valueLength: number,
    private readonly keyAt: number,
    private readonly keyLength: number,
    private readonly headers: readonly RecordHeader[],
  ) {}

  header(name: string): Buffer | null {
    for (const header of this.headers) if (header[0] === name) return header[1];
    return null;
  }

  get key(): string | null {
    return this.#slice(this.keyAt, this.keyLength)?.toString() ?? null;
  }

  get value(): Buffer | null {
    return this.#slice(this.valueAt, this.valueLength);
  }

  #slice(at: number, length: number): Buffer | null {
    return length < 0 ? null : Buffer.from(this.memory.buffer, this.memory.byteOffset + at, length);
  }
}

/** Reads one record batch, once, without copying. */
export class BatchReader {
  #records: Buffer;
  #at = 0;
  /** The last headers that were read, and where their bytes are. Most records repeat the previous record's headers. */
  #lastHeaders = { headers: NO_HEADERS, at: 0, length: 0 };

  /** The whole batches in fetched bytes. The broker may cut the last one short. */
  static *split(bytes: Buffer): Generator<BatchReader> {
    for (let at = 0; at + AT.records <= bytes.length; ) {
      const end = at + AT.leaderEpoch + bytes.readInt32BE(at + AT.length);
      if (end > bytes.length || end < at + AT.records) return;
      const followingOffset = end + AT.length <= bytes.length ? Number(bytes.readBigInt64BE(end)) : null;
      yield new BatchReader(bytes.subarray(at, end), followingOffset);
      at = end;
    }
  }

  private constructor(
    private readonly batch: Buffer,
    /** The base offset of the batch after this one, if the fetched bytes reach that far. */
    readonly followingOffset: number | null,
  ) {
    this.#records = batch.subarray(AT.records);
  }

  /** Whether the batch's checksum is right. If it is not, no other field can be trusted. */
  get isIntact(): boolean {
    const batch = this.batch;
    return batch[AT.magic] === MAGIC && batch.readUInt32BE(AT.crc) === checksumOf(batch);
  }

  get baseOffset(): number {
    return Number(this.batch.readBigInt64BE(AT.baseOffset));
  }

  /** This comes from the header, so it is right even when compaction has removed some or all of the records. */
  get nextOffset(): number {
    return this.baseOffset + this.batch.readInt32BE(AT.lastOffsetDelta) + 1;
  }

  get producerId(): string {
    return String(this.batch.readBigInt64BE(AT.producerId));
  }

  get leaderEpoch(): number {
    return this.batch.readInt32BE(AT.leaderEpoch);
  }

  /**
   * Identifies the batch by its producer and its sequence number, or by its time if it has no sequence number.
   * Compaction keeps these fields when it removes records.
   */
  get stamp(): string {
    const batch = this.batch;
    const sequence = batch.readInt32BE(AT.baseSequence);
    const place = sequence < 0 || this.isMarker ? batch.readBigInt64BE(AT.maxTimestamp) : sequence;
    return `${this.producerId}/${batch.readInt16BE(AT.producerEpoch)}/${place}`;
  }

  get transactional(): boolean {
    return this.#has(TRANSACTIONAL) !== 0;
  }

  /** Whether the batch is a transaction's commit or abort marker. We go by the header, never by a record's key. */
  get isMarker(): boolean {
    return this.#has(CONTROL) !== 0;
  }

  /** The records whose offset is `from` or more. Each is made on demand, so V8 can free it while it is still young. */
  *records(from: number): Generator<KafkaRecord> {
    const { baseOffset } = this;
    const count = this.batch.readInt32BE(AT.count);
    const readable = this.#has(COMPRESSION) === 0 || this.#unpack();
    const memory = new DataView(this.#records.buffer, this.#records.byteOffset, this.#records.length);
    for (let i = 0; i < count; i++) {
      const record = readable
        ? this.#next(baseOffset, memory)
        : new FetchedRecord(baseOffset + i, memory, 0, 0, 0, -1, NO_HEADERS);
      if (record.offset >= from) yield record;
    }
  }

  #next(baseOffset: number, memory: DataView): KafkaRecord {
    const bytes = this.#records;
    const end = this.#varint() + this.#at++; // and past the attributes
    while (bytes[this.#at++]! > 0x7f); // past the timestamp delta
    const offset = baseOffset + this.#varint();
    const keyLength = this.#fieldLength();
    const keyAt = this.#at;
    this.#at += Math.max(0, keyLength);
    const valueLength = this.#fieldLength();
    const valueAt = this.#at;
    this.#at += Math.max(0, valueLength);
    const headers = bytes[this.#at] === 0 ? NO_HEADERS : this.#headers(end);
    this.#at = end;
    return new FetchedRecord(offset, memory, valueAt, valueLength, keyAt, keyLength, headers);
  }

  #headers(end: number): readonly RecordHeader[] {
    const [bytes, at, last] = [this.#records, this.#at, this.#lastHeaders];
    let same = 0;
    while (same < last.length && bytes[at + same] === bytes[last.at + same]) same++;
    if (same === last.length && same === end - at) return last.headers;
    const headers: RecordHeader[] = [];
    for (let left = this.#varint(); left > 0 && this.#at < end; left--)
      headers.push([String(this.#field()), this.#field()]);
    this.#lastHeaders = { headers, at, length: end - at };
    return headers;
  }

  /** It is -1 for null, and never reaches past the end of the batch. */
  #fieldLength(): number {
    return Math.max(-1, Math.min(this.#varint(), this.#records.length - this.#at));
  }

  #field(): Buffer | null {
    const length = this.#fieldLength();
    if (length < 0) return null;
    this.#at += length;
    return this.#records.subarray(this.#at - length, this.#at);
  }

  #has(attribute: number): number {
    return this.batch.readInt16BE(AT.attributes) & attribute;
  }

  #unpack(): boolean {
    const records = decompress(this.#has(COMPRESSION), this.#records);
    if (records) this.#records = records;
    return records !== null;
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
