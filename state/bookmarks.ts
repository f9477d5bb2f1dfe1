import type { Bookmarks } from "./totals.ts";

/** The places of the fold's readers and feeders. One that nobody asks for in this run is kept as it was. */
export class BookmarkList implements Bookmarks {
  readonly #saved: Record<string, unknown>;
  readonly #places = new Map<string, { readonly place: () => unknown; readonly inJournal: boolean }>();

  constructor(saved: Record<string, unknown> = {}) {
    this.#saved = saved;
  }

  keep<Place>(name: string, place: () => Place, { inJournal } = { inJournal: true }): Place | undefined {
    this.#places.set(name, { place, inJournal });
    return this.#saved[name] as Place | undefined;
  }

  /** Takes places from the journal, which are newer than those of the checkpoint. */
  restore(newer: Record<string, unknown>): void {
    Object.assign(this.#saved, newer);
  }

  save(): Record<string, unknown> {
    return { ...this.#saved, ...Object.fromEntries([...this.#places].map(([name, { place }]) => [name, place()])) };
  }

  forJournal(): [name: string, place: unknown][] {
    return [...this.#places].flatMap(([name, { place, inJournal }]) => (inJournal ? [[name, place()]] : []));
  }
}
