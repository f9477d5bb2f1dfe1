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

function hashOf(text: string): number {
  let hash = 1;
  for (let i = 0; i < text.length; i++) hash = (hash * BASE + text.charCodeAt(i)) % PRIME;
  return hash;
}

/** A dictionary of text ids. Their keys depend only on the order in which it was given them. */
export class StationKeys {
  readonly #ids = new Map<number, string>();
  readonly #keys = new Map<string, number>();
  #ranks = new Map<number, number>();
  /** Whether some key is not its id's hash. Only then can two dictionaries disagree. */
  hasCollisions = false;

  constructor(ids: readonly string[] = []) {
    for (const id of ids) this.keyOf(id);
  }

  /** In the order in which they came. */
  get textIds(): string[] {
    return [...this.#keys.keys()];
  }

  get hasTextIds(): boolean {
    return this.#ids.size > 0;
  }

  /** Returns the id's key, and adds a text id that is new. */
  keyOf(id: StationId): number {
    return typeof id === "number" ? id : (this.find(id) ?? this.#add(id));
  }

  /** Like `keyOf`, but it adds nothing. Use it for untrusted ids, such as an id in a request. */
  find(id: string): number | undefined {
    const known = this.#keys.get(id) ?? asStationId(id);
    return typeof known === "number" ? known : undefined;
  }

  idOf(key: number): StationId {
    return key >= -1 ? key : (this.#ids.get(key) ?? unknownKey());
  }

  /** A 32-bit integer that sorts as the ids do: numbers by value, and then text ids. */
  rankOf(key: number): number {
    if (key >= -1) return (key - 2 ** 31) | 0;
    if (this.#ranks.size < this.#ids.size) {
      const sorted = [...this.#ids].sort(([, a], [, b]) => compareIds(a, b));
      this.#ranks = new Map(sorted.map(([known], rank) => [known, rank]));
    }
    return this.#ranks.get(key) ?? unknownKey();
  }

  #add(id: string): number {
    let hash = hashOf(id);
    for (; this.#ids.has(-2 - hash); hash = (hash + 1) % PRIME) this.hasCollisions = true;
    // Copy the id, because a substring keeps in memory the whole chunk of the file that it was cut from.
    const [key, text] = [(-2 - hash) | 0, [...id].join("")];
    this.#ids.set(key, text);
    this.#keys.set(text, key);
    return key;
  }
}

/**
 * The keys of trips on their way from a reader or a topic into a processor. They never leave this thread's memory: a
 * topic holds the ids, an emission has keys of its own, and so has each fold. So no result depends on what is in here.
 */
export const TRIP_KEYS = new StationKeys();
export const stationKey = (id: StationId): number => TRIP_KEYS.keyOf(id);
export const stationIdOf = (key: number): StationId => TRIP_KEYS.idOf(key);

export const compareStationIds = (a: StationId, b: StationId): number => compareIds(String(a), String(b));

/** This avoids `node:assert`, because browser code imports this module indirectly. */
function unknownKey(): never {
  throw new Error("A station's key came before its id.");
}
