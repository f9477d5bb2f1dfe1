/**
 * Trips, windows and tallies identify a station by a 32-bit key. An id that is a whole number is its own key. The key
 * of a text id is a hash below -1. A hash needs no coordination: every producer, processor and sink computes the same
 * key, and the same records always cause the same panes. To turn keys back into ids, each process fills a dictionary
 * from the data that it reads.
 */

import { printable } from "../common/safe-text.ts";
import { BicistreamError } from "./errors.ts";
import { compareIds } from "./station.ts";

/** A station's id as the results show it. */
export type StationId = number | string;

const WHOLE_ID = /^0*(\d+)(?:\.0+|,00?)?$/;

/** `041` and `41.0` both become `41`. `5329.10` is a text id, like `JC105`, and stays as it is written. */
export const writtenStationId = (text: string): string => WHOLE_ID.exec(text)?.[1] ?? text;

/** Returns the id as a number if it is a whole number that fits in a key, and otherwise as text. */
export const asStationId = (id: string): StationId =>
  /^(?:0|[1-9]\d*)$/.test(id) && Number(id) < 2 ** 31 ? Number(id) : id;

export const isTextKey = (key: number | null): boolean => key !== null && key < -1;

/**
 * Panes and stores hold the keys, so these constants must never change. With these values, no two ids of New York's
 * form, such as `5329.10`, have the same hash.
 */
const [BASE, PRIME] = [1_000_003, 2_147_483_629];

export function hashedKey(text: string): number {
  let hash = 1;
  for (let i = 0; i < text.length; i++) hash = (hash * BASE + text.charCodeAt(i)) % PRIME;
  return (-2 - hash) | 0;
}

const texts = new Map<number, string>();
const keys = new Map<string, number>();
let ranks = new Map<number, number>();

export const hasTextIds = (): boolean => texts.size > 0;

/**
 * Returns the id's key, and adds a text id to the dictionary. Two ids with the same key would be counted together, so
 * the second id is refused.
 */
export function stationKey(id: StationId): number {
  if (typeof id === "number") return id;
  const known = keys.get(id);
  if (known !== undefined) return known;
  const number = asStationId(id);
  if (typeof number === "number") return number;
  const key = hashedKey(id);
  if (texts.has(key)) {
    const message = `The station ids "${texts.get(key)}" and "${id}" have the same hash, so they cannot be told apart. Change one of them.`;
    throw new BicistreamError("INPUT_LIMIT", printable(message));
  }
  // Copy the id, because a substring keeps in memory the whole chunk of the file that it was cut from.
  const text = [...id].join("");
  texts.set(key, text);
  keys.set(text, key);
  return key;
}

/** Like `stationKey`, but it never adds to the dictionary. Use it for untrusted ids, such as an id in a request. */
export function knownKey(id: string): number | undefined {
  const number = asStationId(id);
  return typeof number === "number" ? number : keys.get(id);
}

export const stationIdOf = (key: number): StationId => (key >= -1 ? key : (texts.get(key) ?? unknownKey()));

export const compareStationIds = (a: StationId, b: StationId): number => compareIds(String(a), String(b));

/** A 32-bit integer that sorts as the ids do: numbers by value, and then text ids. */
export function rankOf(key: number): number {
  if (key >= -1) return (key - 2 ** 31) | 0;
  if (ranks.size < texts.size) {
    ranks = new Map([...texts].sort(([, a], [, b]) => compareIds(a, b)).map(([known], rank) => [known, rank]));
  }
  return ranks.get(key) ?? unknownKey();
}

/** This avoids `node:assert`, because browser code imports this module indirectly. */
function unknownKey(): never {
  throw new Error("A station's key came before its id.");
}
