/**
 * Writing a row copies it five times, and the allocator does not release that memory. A month's user codes take about
 * 15 MB, so a unit with large blocks is written as several rows.
 */
import type { StoredUnit } from "./store.ts";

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
