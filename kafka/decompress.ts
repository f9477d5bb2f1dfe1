/** Kafka's four codecs. We never compress, but other writers may, and so does a topic with a `compression.type`. */
import { createRequire } from "node:module";
import { gunzipSync } from "node:zlib";

/** Each library is loaded when its codec is first needed. On topics with our default settings, that never happens. */
const require = createRequire(import.meta.url);

export const MOST_UNPACKED_BYTES = 64 * 2 ** 20;

type Codec = (packed: Buffer, emit: (piece: Uint8Array) => void) => void;

const gzip: Codec = (packed, emit) => emit(gunzipSync(packed, { maxOutputLength: MOST_UNPACKED_BYTES }));

const XERIAL = { mark: "\x82SNAPPY\0", headerBytes: 16 };

/** Java writes blocks in xerial's framing, and librdkafka one bare block. */
const snappy: Codec = (packed, emit) => {
  const { uncompress }: typeof import("snappyjs") = require("snappyjs");
  if (packed.toString("latin1", 0, XERIAL.mark.length) !== XERIAL.mark)
    return emit(uncompress(packed, MOST_UNPACKED_BYTES));
  for (let at = XERIAL.headerBytes; at < packed.length; ) {
    const end = at + 4 + packed.readUInt32BE(at);
    emit(uncompress(packed.subarray(at + 4, end), MOST_UNPACKED_BYTES));
    at = end;
  }
};

const LZ4 = { flagsAt: 4, hasContentSize: 0x08, hasBlockChecksums: 0x10, mostBlockBytes: 4 * 2 ** 20, stored: 2 ** 31 };
let lz4Block: Buffer | undefined;

/** A frame of independent blocks. lz4js's own frame reader looks for a block's checksum on the wrong side of it. */
const lz4: Codec = (packed, emit) => {
  const { decompressBlock }: typeof import("lz4js") = require("lz4js");
  lz4Block ??= Buffer.alloc(LZ4.mostBlockBytes);
  const flags = packed.readUInt8(LZ4.flagsAt);
  for (let at = flags & LZ4.hasContentSize ? 15 : 7; packed.readUInt32LE(at) !== 0; ) {
    const size = packed.readUInt32LE(at);
    const block = packed.subarray(at + 4, at + 4 + (size % LZ4.stored));
    if (size >= LZ4.stored) emit(block);
    else emit(Buffer.from(lz4Block.subarray(0, decompressBlock(block, lz4Block, 0, block.length, 0))));
    at += 4 + block.length + (flags & LZ4.hasBlockChecksums ? 4 : 0);
  }
};

/** We use a library, because Node.js has zstd only from version 22.15. */
const zstd: Codec = (packed, emit) => {
  const { Decompress }: typeof import("fzstd") = require("fzstd");
  new Decompress(emit).push(packed, true);
};

/** The codecs, by their number in a batch's attributes. */
const CODECS: Record<number, Codec> = { 1: gzip, 2: snappy, 3: lz4, 4: zstd };

/** Unpacks a batch's records. Returns null if the codec is unknown, or the records are damaged or exceed the limit. */
export function decompress(codec: number, packed: Buffer): Buffer | null {
  const pieces: Uint8Array[] = [];
  let sizeBytes = 0;
  try {
    CODECS[codec]!(packed, (piece) => {
      sizeBytes += piece.length;
      if (sizeBytes > MOST_UNPACKED_BYTES) throw new RangeError("the batch unpacks to too much");
      pieces.push(piece);
    });
    return Buffer.concat(pieces);
  } catch {
    return null;
  }
}
