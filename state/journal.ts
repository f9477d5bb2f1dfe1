import assert from "node:assert";
import type { Emission, Pane } from "../domain/pane.ts";
import { encodeEmission, paneReader, paneSchema } from "../schemas/panes.ts";
import { Unreadable } from "../schemas/reader.ts";
import type { Fold } from "./fold.ts";
import type { SqliteStore } from "./store/sqlite-store.ts";

/** A restart folds the whole journal again, so a longer journal would slow it down. */
const MOST_JOURNAL_BYTES = 2 * 2 ** 20;
const MOST_ENTRIES = 600;
/** The unit that holds the schema of the journal's panes, so that a later release can read them. */
const SCHEMA = "journal-schema";

/**
 * Makes a fold durable when no topic holds its panes. A checkpoint writes all of today's data, which is too much to do
 * on every poll. So most commits only append the new panes to a journal. The steps are:
 *
 * 1. Fold the panes. A crash leaves nothing behind, because no reader has been told of them.
 * 2. Append them to the journal, with the bookmarks that changed, and sync. After a crash, the next start folds them
 *    again. Now and then a checkpoint replaces this step, and empties the journal in the same transaction.
 * 3. Tell the readers, which write files. A crash leaves some files older than the store, and the next start writes
 *    those files.
 */
export class Journal {
  #entries = 0;
  #bytes = 0;
  /** The JSON of each bookmark as it was last saved. */
  #kept = new Map<string, string>();

  /** `fold` must have just been created from `store`. This folds in the panes that came after the last checkpoint. */
  constructor(
    private readonly fold: Fold,
    private readonly store: SqliteStore,
  ) {
    const values = paneReader();
    values.learn([store.read(SCHEMA)?.data ?? []].flat().map(String));
    const panes: Pane[] = [];
    for (const { data, blocks } of store.readJournal()) {
      for (const block of blocks) {
        const record = values.read(Buffer.from(block.buffer, block.byteOffset, block.length));
        assert(!(record instanceof Unreadable), "a journal entry passed its checksum, and yet cannot be read");
        panes.push(record.pane);
        if (record.last) fold.fold({ partition: 0, offset: record.offset, panes: panes.splice(0) });
      }
      fold.bookmarks.restore(data as Record<string, unknown>);
    }
    store.write(SCHEMA, { data: paneSchema.json, blocks: [] }, { compress: true });
    this.checkpoint();
  }

  /** Folds the emissions, and returns when they and the bookmarks are on disk. */
  commit(emissions: readonly Emission[]): void {
    for (const emission of emissions) this.fold.fold(emission);
    const isFull = this.#bytes > MOST_JOURNAL_BYTES || this.#entries >= MOST_ENTRIES;
    if (isFull || this.store.hasPendingWrites) {
      this.checkpoint();
      return;
    }
    const blocks = emissions.flatMap((emission) => Array.from(encodeEmission(emission), (bytes) => Buffer.from(bytes)));
    this.store.appendToJournal({ data: this.#changedBookmarks(), blocks });
    this.#entries++;
    for (const { length } of blocks) this.#bytes += length;
  }

  checkpoint(): void {
    this.fold.checkpoint();
    this.#changedBookmarks();
    this.#entries = this.#bytes = 0;
  }

  #changedBookmarks(): Record<string, unknown> {
    const changed = this.fold.bookmarks.forJournal().filter(([name, place]) => {
      const [before, now] = [this.#kept.get(name), JSON.stringify(place)];
      this.#kept.set(name, now);
      return now !== before;
    });
    return Object.fromEntries([...changed, ...this.fold.bookmarks.takePut()]);
  }
}
