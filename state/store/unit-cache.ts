import { entry } from "../../common/collections.ts";
import type { Store, StoredUnit } from "./store.ts";

export interface Unit<Data> {
  /** Roughly how much memory the unit takes. */
  readonly sizeBytes: number;
  save(): StoredUnit<Data>;
}

export interface UnitKind<Value extends Unit<Data>, Data> {
  /** The prefix of these units' keys in the store. */
  readonly name: string;
  /**
   * The fraction of the whole cache that these units may take. One unit always stays in memory, however large it is.
   */
  readonly share: number;
  readonly compress: boolean;
  /** `stored` is null for a unit that does not exist yet. */
  load(stored: StoredUnit<Data> | null, key: number): Value;
}

export interface Storage {
  readonly store: Store;
  /** The size of the cache, for all kinds of unit together. */
  readonly cacheBytes: number;
}

/** Changes to units that are on disk are queued until they hold this many items in total. */
const MOST_WAITING_ITEMS = 250_000;
/** Units grow as they change, so the cache is measured again after this many items. */
const ITEMS_PER_MEASURING = 10_000;

/**
 * The units of one kind, by number. The units in use are held in memory.
 *
 * Loading a unit may evict another, and a later change to the evicted object would be lost. So change a unit only
 * inside `update`, or replace it with `set`.
 */
export class UnitCache<Value extends Unit<Data>, Data> {
  readonly #kind: UnitKind<Value, Data>;
  readonly #store: Store;
  readonly #mostBytes: number;
  /** The least recently used first. */
  readonly #held = new Map<number, Value>();
  readonly #changed = new Set<number>();
  readonly #waiting = new Map<number, ((unit: Value) => void)[]>();
  #waitingItems = 0;
  #unmeasuredItems = 0;
  #newestKey: number | null = null;

  constructor(kind: UnitKind<Value, Data>, { store, cacheBytes }: Storage) {
    this.#kind = kind;
    this.#store = store;
    this.#mostBytes = kind.share * cacheBytes;
  }

  get(key: number): Value {
    const held = this.#held.get(key);
    if (held && key === this.#newestKey) return held;
    const unit = held ?? this.#load(key);
    this.#hold(key, unit, !held);
    const changes = this.#waiting.get(key);
    if (changes) {
      this.#waiting.delete(key);
      this.#changed.add(key);
      for (const change of changes) change(unit);
    }
    return unit;
  }

  /** Like `get`, but it does not evict the units in use. It is for a reader that goes through the whole history. */
  peek(key: number): Value {
    return this.#held.get(key) ?? (this.#waiting.has(key) ? this.get(key) : this.#load(key));
  }

  set(key: number, unit: Value): void {
    this.#changed.add(key);
    this.#hold(key, unit, true);
  }

  /**
   * Applies a change of `items` items. If the unit is on disk, the change is queued until the queue is full, the unit
   * is read, or `settle` is called. Otherwise rows in random order would load and save a unit for each row.
   */
  update(key: number, items: number, change: (unit: Value) => void): void {
    if (this.#held.has(key) || !(this.#waiting.has(key) || this.#store.has(this.#keyOf(key)))) {
      const unit = this.get(key);
      change(unit);
      this.#changed.add(key);
      this.#unmeasuredItems += items;
      if (this.#unmeasuredItems > ITEMS_PER_MEASURING) this.#hold(key, unit, true);
      return;
    }
    entry(this.#waiting, key, () => []).push(change);
    this.#waitingItems += items + 1;
    if (this.#waitingItems > MOST_WAITING_ITEMS) this.settle();
  }

  /** Applies the queued changes. */
  settle(): void {
    if (this.#waitingItems === 0) return;
    this.#waitingItems = 0;
    for (const key of [...this.#waiting.keys()]) this.get(key);
  }

  remove(key: number): void {
    for (const units of [this.#held, this.#changed, this.#waiting]) units.delete(key);
    this.#store.remove(this.#keyOf(key));
  }

  /** Writes every changed unit to the store. */
  flush(): void {
    this.settle();
    for (const [key, unit] of this.#held) this.#writeIfChanged(key, unit);
  }

  #load(key: number): Value {
    return this.#kind.load(this.#store.read(this.#keyOf(key)) as StoredUnit<Data> | null, key);
  }

  #hold(key: number, unit: Value, makesRoom: boolean): void {
    this.#held.delete(key);
    if (makesRoom) this.#makeRoom(unit.sizeBytes);
    this.#held.set(key, unit);
    this.#newestKey = key;
  }

  #makeRoom(neededBytes: number): void {
    this.#unmeasuredItems = 0;
    let bytes = neededBytes;
    for (const { sizeBytes } of this.#held.values()) bytes += sizeBytes;
    for (const [key, unit] of this.#held) {
      if (bytes < this.#mostBytes) return;
      bytes -= unit.sizeBytes;
      this.#writeIfChanged(key, unit);
      this.#held.delete(key);
    }
  }

  #writeIfChanged(key: number, unit: Value): void {
    if (this.#changed.delete(key)) this.#store.write(this.#keyOf(key), unit.save(), this.#kind);
  }

  #keyOf(key: number): string {
    return `${this.#kind.name}/${key}`;
  }
}
