/** Kafka's record batch, format 2. */
import crc32c from "crc-32/crc32c.js";

/** The byte offset of each field of the header. */
export const AT = {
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
export const MAGIC = 2;
export const COMPRESSION = 0x07;
export const TRANSACTIONAL = 0x10;
export const CONTROL = 0x20;

/** The CRC-32C of everything after the batch's own checksum. */
export const checksumOf = (batch: Uint8Array): number => crc32c.buf(batch.subarray(AT.attributes)) >>> 0;
