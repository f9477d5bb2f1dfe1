import zlib from "node:zlib";
import slowCrc from "crc-32";

/** The checksum of zips and of Parquet's pages. Node.js has `zlib.crc32` only since version 20.15. */
export const crc32: (bytes: Uint8Array, crc: number) => number =
  zlib.crc32 ?? ((bytes: Uint8Array, crc: number) => slowCrc.buf(bytes, crc) >>> 0);
