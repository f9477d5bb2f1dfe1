/**
 * Trips, windows and tallies know a station by a 32-bit key. A whole number is its own key, and a text id has a hash
 * below -1. A hash needs no agreement, so every producer, processor and sink finds the same key by itself, and the same
 * records always cause the same panes. The way back is a dictionary that each process fills from what it reads.
 */
import { BicistreamError } from "./errors.ts";
import { compareIds } from "./station.ts";
import { printable } from "./text.ts";

/** As results show it. */
export type StationId = number | string;

const WHOLE_ID = /^0*(\d+)(?:\.0+|,00?)?$/;

/** `041` and `41.0` are 41. `5329.10` is no number but a name, as `JC105` is, and stays as it is written. */
export const writtenStationId = (text: string): string => WHOLE_ID.exec(text)?.[1] ?? text;

/** A number if it is one that fits a key. */
export const asStationId = (id: string): StationId =>
  /^(?:0|[1-9]\d*)$/.test(id) && Number(id) < 2 ** 31 ? Number(id) : id;

export const isTextKey = (key: number | null): boolean => key !== null && key < -1;

/** Panes and stores hold the keys, so these may never change. With them, no two ids like New York's `5329.10` collide. */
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

/** Also enters a text id in the dictionary. Two ids with one key would be counted together, so the second is refused. */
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
  // A copy, since a substring keeps alive the whole chunk of the file that it was cut from.
  const text = [...id].join("");
  texts.set(key, text);
  keys.set(text, key);
  return key;
}

/** For an id that anyone may have typed. It leaves the dictionary alone. */
export function knownKey(id: string): number | undefined {
  const number = asStationId(id);
  return typeof number === "number" ? number : keys.get(id);
}

export const stationIdOf = (key: number): StationId => (key >= -1 ? key : (texts.get(key) ?? unknownKey()));

export const compareStationIds = (a: StationId, b: StationId): number => compareIds(String(a), String(b));

/** A 32-bit integer whose order is that of the ids: numbers by value, and then text. */
export function rankOf(key: number): number {
  if (key >= -1) return (key - 2 ** 31) | 0;
  if (ranks.size < texts.size) {
    ranks = new Map([...texts].sort(([, a], [, b]) => compareIds(a, b)).map(([known], rank) => [known, rank]));
  }
  return ranks.get(key) ?? unknownKey();
}

/** Not `node:assert`, because the pages share modules that import this one. */
function unknownKey(): never {
  throw new Error("A station's key came before its id.");
}
