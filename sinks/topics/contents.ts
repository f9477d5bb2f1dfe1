import { enlarged, Texts } from "../../common/text-column.ts";
import { TextSet } from "../../common/text-set.ts";

const [TOMBSTONE, VALUE] = [1, 2];

/** A digest of each key's last value in a topic. A year has over a million keys, and each takes about 50 bytes. */
export class TopicContents {
  readonly #keys = new TextSet();
  readonly #key = new Texts();
  /** By a key's id. Its kind is 0 if the key is unknown, or was taken. */
  #kinds: Int32Array = new Int32Array(1024);
  #digests: Int32Array = new Int32Array(1024);

  /** The digest of a tombstone is null. */
  set(key: string, digest: number | null): void {
    const id = this.#idOf(key);
    if (id >= this.#kinds.length) {
      this.#kinds = enlarged(this.#kinds, 2 * id);
      this.#digests = enlarged(this.#digests, 2 * id);
    }
    this.#kinds[id] = digest === null ? TOMBSTONE : VALUE;
    this.#digests[id] = digest ?? 0;
  }

  /** Returns the key's digest, or undefined if no record of the key was read. The key is then forgotten. */
  take(key: string): number | null | undefined {
    const id = this.#keys.size > 0 ? this.#idOf(key) : 0;
    const kind = this.#kinds[id];
    if (!kind) return undefined;
    this.#kinds[id] = 0;
    return kind === VALUE ? this.#digests[id] : null;
  }

  /** The keys that were not taken. */
  get left(): string[] {
    return this.#keys.textsOf((id) => Boolean(this.#kinds[id]));
  }

  #idOf(key: string): number {
    this.#key.length = 0;
    this.#key.push(key);
    return this.#keys.idsOf(this.#key)[0]!;
  }
}
