import type { Bookmarks } from "../../state/totals.ts";
import type { ResultFolder } from "../folder/result-folder.ts";
import type { DayFile } from "./window-files.ts";

/** Result files are not synced. The operating system has put them on disk well within this time. */
const ON_DISK_AFTER_MS = 60_000;

/** The version of the totals that a file shows, and its size and time of writing. */
type Receipt = readonly [name: string, version: number, stamp: string];

/** Remembers in the store which day files are written, so that a restart writes only those that are still owed. */
export class WrittenFiles {
  readonly #folder: ResultFolder;
  readonly #written = new Map<string, { readonly receipt: Receipt; readonly atMs: number }>();

  constructor(folder: ResultFolder, bookmarks: Bookmarks) {
    this.#folder = folder;
    const onDisk = () =>
      [...this.#written.values()].flatMap(({ receipt, atMs }) =>
        Date.now() - atMs >= ON_DISK_AFTER_MS ? [receipt] : [],
      );
    for (const receipt of bookmarks.keep<Receipt[]>("files", onDisk, { inJournal: false }) ?? []) {
      const [name, , stamp] = receipt;
      // Somebody may have removed or replaced the file meanwhile.
      if (folder.stampOf(name) === stamp) this.#written.set(name, { receipt, atMs: 0 });
    }
  }

  isOwed({ name, version }: DayFile): boolean {
    return version > (this.#written.get(name)?.receipt[1] ?? -1);
  }

  note({ name, version }: DayFile): void {
    this.#written.set(name, { receipt: [name, version, this.#folder.stampOf(name) ?? ""], atMs: Date.now() });
  }
}
