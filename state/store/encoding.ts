/**
 * Encodes a unit as a zlib stream of parts, each preceded by its length. The first part is JSON, and the rest are
 * blocks. SQLite does not detect a changed byte inside a value, but zlib's checksum does, even with no compression.
 */
import { constants, deflateSync, inflateSync } from "node:zlib";
import type { StoredUnit } from "./store.ts";

const LENGTH_BYTES = 4;
/** A large chunk size saves one zlib call and one copy for every 16 kB. */
const chunkFor = (bytes: number) => Math.max(constants.Z_DEFAULT_CHUNK, bytes + 1024);

export function encodeUnit({ data, blocks }: StoredUnit, compress: boolean): Buffer {
  const parts = [Buffer.from(JSON.stringify(data)), ...blocks].flatMap((part) => [lengthOf(part.length), part]);
  const whole = Buffer.concat(parts);
  const level = compress ? constants.Z_BEST_SPEED : constants.Z_NO_COMPRESSION;
  return deflateSync(whole, {
    level,
    chunkSize: chunkFor(compress ? whole.length >> 1 : Math.ceil(whole.length * 1.001)),
  });
}

/** Throws if the bytes are not the ones that were written. */
export function decodeUnit(bytes: Uint8Array): StoredUnit {
  const whole = inflateSync(bytes, { chunkSize: chunkFor(bytes.length) });
  const parts: Buffer[] = [];
  for (let at = 0; at < whole.length; ) {
    const end = at + LENGTH_BYTES + whole.readUInt32LE(at);
    parts.push(whole.subarray(at + LENGTH_BYTES, end));
    at = end;
  }
  return { data: JSON.parse(String(parts.shift())), blocks: parts };
}

function lengthOf(length: number): Buffer {
  const bytes = Buffer.allocUnsafe(LENGTH_BYTES);
  bytes.writeUInt32LE(length);
  return bytes;
}

type Numbers = Int32Array | Uint32Array | Float64Array;

/** The numbers' own bytes, not a copy. Every platform that the database runs on is little-endian. */
export const blockOf = (numbers: Numbers): Uint8Array =>
  new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength);

/** The reverse of `blockOf`. It copies, because a block may start at any byte, but a typed array must be aligned. */
export function numbersOf<Kind extends Numbers>(kind: new (buffer: ArrayBuffer) => Kind, block?: Uint8Array): Kind {
  return new kind(new Uint8Array(block ?? []).buffer);
}
