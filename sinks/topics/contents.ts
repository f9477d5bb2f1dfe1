import { deserialize, serialize } from "node:v8";
import { constants, deflateSync, inflateSync } from "node:zlib";
import { entry } from "../../common/collections.ts";
import { TemporaryStore } from "../../state/store/temporary-store.ts";

/** Values by key. A string with a character for each byte takes a third of a `Buffer`'s memory. Null is a tombstone. */
type Values = Map<string, string | null>;

const MOST_IN_MEMORY = 100_000;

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
  readonly #inMemory = new Map<string, Values>();
  #count = 0;
  readonly #file = new TemporaryStore();
  /** The names of each date's pieces in the file, oldest first. */
  readonly #pieces = new Map<string, string[]>();

  constructor(private readonly mostInMemory = MOST_IN_MEMORY) {}

  set(key: string, value: Buffer | null): void {
    entry(this.#inMemory, dateOf(key), () => new Map()).set(key, value?.toString("latin1") ?? null);
    if (++this.#count < this.mostInMemory) return;
    for (const [date, values] of this.#inMemory) {
      const pieces = entry(this.#pieces, date, () => []);
      const name = `${pieces.length}/${date}`;
      this.#file.write(name, {
        data: null,
        blocks: [deflateSync(serialize(values), { level: constants.Z_BEST_SPEED })],
      });
      pieces.push(name);
    }
    this.#inMemory.clear();
    this.#count = 0;
  }

  /** Returns the key's value, or undefined if no record of the key was read. The key is then forgotten. */
  take(key: string): Buffer | null | undefined {
    const values = this.#valuesOn(dateOf(key));
    const value = values?.get(key);
    values?.delete(key);
    return typeof value === "string" ? Buffer.from(value, "latin1") : value;
  }

  /** The dates that may have keys which were not taken. */
  get dates(): string[] {
    return [...new Set([...this.#pieces.keys(), ...this.#inMemory.keys()])];
  }

  /** The date's keys that were not taken. */
  leftOn(date: string): string[] {
    return [...(this.#valuesOn(date)?.keys() ?? [])];
  }

  close(): void {
    this.#file.close();
  }

  #valuesOn(date: string): Values | undefined {
    const pieces = this.#pieces.get(date);
    if (pieces) {
      const parts = pieces.map((name): Values => deserialize(inflateSync(this.#file.read(name)!.blocks[0]!)));
      const all: Values = new Map();
      for (const part of [...parts, this.#inMemory.get(date) ?? []])
        for (const [key, value] of part) all.set(key, value);
      this.#inMemory.set(date, all);
      this.#pieces.delete(date);
    }
    return this.#inMemory.get(date);
  }
}
