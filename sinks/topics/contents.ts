import { deserialize, serialize } from "node:v8";
import { constants, deflateSync, inflateSync } from "node:zlib";
import { entry } from "../../common/collections.ts";
import { TemporaryStore } from "../../state/store/temporary-store.ts";

/** A string with a character for each byte takes a third of a `Buffer`'s memory. Null is a tombstone. */
type Value = string | null;

interface Piece {
  readonly keys: string[];
  readonly values: Value[];
}

const MOST_IN_MEMORY = 20_000;

/** Most keys end in a local time. Any other key gives some other text, which serves as well. */
function dateOf(key: string): string {
  const start = key.lastIndexOf("/") + 1;
  return key.slice(start, start + "YYYY-MM-DD".length);
}

/**
 * Each key's last value in a topic. A month of windows has millions of keys, so most wait in a temporary file. They come
 * back one date at a time, and leave the memory as they are taken. Set all keys before you take any.
 */
export class TopicContents {
  /** Each date's newest records. */
  readonly #newest = new Map<string, Piece>();
  #count = 0;
  readonly #file = new TemporaryStore();
  /** The names of each date's pieces in the file, oldest first. */
  readonly #pieces = new Map<string, string[]>();
  /** For each date that has been asked about, the keys that were not taken. */
  readonly #left = new Map<string, Map<string, Value>>();

  constructor(private readonly mostInMemory = MOST_IN_MEMORY) {}

  set(key: string, value: Buffer | null): void {
    const { keys, values } = entry(this.#newest, dateOf(key), () => ({ keys: [], values: [] }));
    keys.push(key);
    values.push(value?.toString("latin1") ?? null);
    if (++this.#count < this.mostInMemory) return;
    for (const [date, piece] of this.#newest) {
      const names = entry(this.#pieces, date, () => []);
      const name = `${names.length}/${date}`;
      const packed = deflateSync(serialize(piece), { level: constants.Z_BEST_SPEED });
      this.#file.write(name, { data: null, blocks: [packed] });
      names.push(name);
    }
    this.#newest.clear();
    this.#count = 0;
  }

  /** Returns the key's value, or undefined if no record of the key was read. The key is then forgotten. */
  take(key: string): Buffer | null | undefined {
    const left = this.#leftOn(dateOf(key));
    const value = left.get(key);
    left.delete(key);
    return typeof value === "string" ? Buffer.from(value, "latin1") : value;
  }

  get dates(): string[] {
    return [...new Set([...this.#pieces.keys(), ...this.#newest.keys()])];
  }

  /** The date's keys that were not taken. */
  keysOn(date: string): string[] {
    return [...this.#leftOn(date).keys()];
  }

  close(): void {
    this.#file.close();
  }

  #leftOn(date: string): Map<string, Value> {
    return entry(this.#left, date, () => {
      const left = new Map<string, Value>();
      const add = ({ keys, values }: Piece) => keys.forEach((key, i) => void left.set(key, values[i] ?? null));
      for (const name of this.#pieces.get(date) ?? []) add(deserialize(inflateSync(this.#file.read(name)!.blocks[0]!)));
      add(this.#newest.get(date) ?? { keys: [], values: [] });
      return left;
    });
  }
}
