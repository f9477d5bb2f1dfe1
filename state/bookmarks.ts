import type { Bookmarks } from "./totals.ts";

/** The places that the fold's readers and sources have reached. A bookmark that this run does not use is kept as is. */
export class BookmarkList implements Bookmarks {
  readonly #places = new Map<string, { readonly place: () => unknown; readonly inJournal: boolean }>();
  readonly #put = new Map<string, unknown>();

  constructor(private readonly saved: Record<string, unknown> = {}) {}

  keep<Place>(name: string, place: () => Place, { inJournal } = { inJournal: true }): Place | undefined {
    this.#places.set(name, { place, inJournal });
    return this.saved[name] as Place | undefined;
  }

  /** Sets a place directly, for a source that has many places and knows when one changes. The next commit saves it. */
  put(name: string, place: unknown): void {
    this.restore({ [name]: place });
    this.#put.set(name, place);
  }

  /** The places whose names start with this prefix, whether they were put in this run or an earlier one. */
  startingWith(prefix: string): [name: string, place: unknown][] {
    return Object.entries(this.saved).filter(([name]) => name.startsWith(prefix));
  }

  /** Returns the places that were put since the last call. */
  takePut(): [name: string, place: unknown][] {
    const put = [...this.#put];
    this.#put.clear();
    return put;
  }

  /** Applies places from the journal, which are newer than the places in the checkpoint. */
  restore(newer: Record<string, unknown>): void {
    Object.assign(this.saved, newer);
  }

  save(): Record<string, unknown> {
    return { ...this.saved, ...Object.fromEntries([...this.#places].map(([name, { place }]) => [name, place()])) };
  }

  forJournal(): [name: string, place: unknown][] {
    return [...this.#places].flatMap(([name, { place, inJournal }]) => (inJournal ? [[name, place()]] : []));
  }
}
