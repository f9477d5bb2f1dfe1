/** What the fold needs from a database, and the bytes of its units. `sqlite-store.ts` implements it. */

import { constants, deflateSync, inflateSync } from "node:zlib";

/** A unit is a piece of the state that is loaded and saved whole, such as one day's readings. */
export interface StoredUnit<Data = unknown> {
  /** Anything that JSON can hold. */
  readonly data: Data;
  /** The bulk of the data, such as columns of numbers. */
  readonly blocks: readonly Uint8Array[];
}

/**
 * Holds units by key.
 *
 * Reads see a write at once, but the write survives a crash only after the next checkpoint. So the units on disk always
 * belong to one instant, however many units the cache has written since. After any failure, every call fails.
 */
export interface Store {
  /** False for a store that is deleted when its process ends. */
  readonly isDurable: boolean;
  has(key: string): boolean;
  read(key: string): StoredUnit | null;
  write(key: string, unit: StoredUnit, options: { readonly compress: boolean }): void;
  remove(key: string): void;
  /** Commits all pending writes, and empties the journal if there is one, in one transaction. */
  checkpoint(): void;
  /** Drops pending writes. */
  close(): void;
}

const LENGTH_BYTES = 4;
/** A large chunk size saves one zlib call and one copy for every 16 kB. */
const chunkFor = (bytes: number) => Math.max(constants.Z_DEFAULT_CHUNK, bytes + 1024);

/**
 * Encodes a unit as a zlib stream of parts, each preceded by its length. The first part is JSON, and the rest are
 * blocks. SQLite does not detect a changed byte inside a value, but zlib's checksum does, even with no compression.
 */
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

/**
 * Writing a row copies it five times, and the allocator does not release that memory. A month's user codes take about
 * 15 MB, so a unit with large blocks is written as several rows.
 */
const PIECE_BYTES = 2 ** 20;

/** The data of the first row of such a unit. */
interface Divided {
  readonly $pieces: number;
  readonly whole: unknown;
}

/** Returns the unit's first row, and the extra rows that hold its blocks if it is large. A block is never split. */
export function divided(unit: StoredUnit): { first: StoredUnit; pieces: StoredUnit[] } {
  const groups: Uint8Array[][] = [];
  let bytes = Infinity;
  for (const block of unit.blocks) {
    if (bytes + block.length > PIECE_BYTES) {
      groups.push([]);
      bytes = 0;
    }
    groups.at(-1)?.push(block);
    bytes += block.length;
  }
  if (groups.length < 2) return { first: unit, pieces: [] };
  const data: Divided = { $pieces: groups.length, whole: unit.data };
  return { first: { data, blocks: [] }, pieces: groups.map((blocks) => ({ data: null, blocks })) };
}

/** The reverse of `divided`. */
export function reunited(first: StoredUnit, pieceAt: (index: number) => StoredUnit): StoredUnit {
  if (typeof first.data !== "object" || first.data === null || !("$pieces" in first.data)) return first;
  const { $pieces, whole } = first.data as Divided;
  return { data: whole, blocks: Array.from({ length: $pieces }, (_, index) => pieceAt(index).blocks).flat() };
}
