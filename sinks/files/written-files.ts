import type { Bookmarks } from "../../state/totals.ts";
import type { ResultFile, ResultFolder } from "../folder/result-folder.ts";

/** The file of a day or a month. */
export interface VersionedFile extends ResultFile {
  /** Of the totals, when its days last changed. */
  readonly version: number;
  /** Whatever else its content depends on. */
  readonly shape?: string;
}

/** Result files are not synced. The operating system has put them on disk well within this time. */
const ON_DISK_AFTER_MS = 60_000;

/** The version of the totals that a file shows, its size and time of writing, and its shape. */
type Receipt = readonly [name: string, version: number, stamp: string, shape?: string];

/** Remembers in the store which of these files are written, so that a restart writes only those that are still owed. */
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

  isOwed({ name, version, shape = "" }: VersionedFile): boolean {
    const [, writtenVersion = -1, , writtenShape = ""] = this.#written.get(name)?.receipt ?? [];
    return version > writtenVersion || shape !== writtenShape;
  }

  note({ name, version, shape = "" }: VersionedFile): void {
    this.#written.set(name, { receipt: [name, version, this.#folder.stampOf(name) ?? "", shape], atMs: Date.now() });
  }
}
