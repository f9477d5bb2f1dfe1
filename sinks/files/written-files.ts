import type { Bookmarks } from "../../state/totals.ts";
import type { ResultFile, ResultFolder } from "../folder/result-folder.ts";

/** The file of a day or a month. */
export interface VersionedFile extends ResultFile {
  /** The version of the totals at which the file's days last changed. */
  readonly version: number;
  /** Describes anything else that the content depends on. When it changes, the file is written again. */
  readonly shape?: string;
}

/** We do not call fsync on result files. We assume that the operating system has put them on disk after this time. */
const ON_DISK_AFTER_MS = 60_000;

/** The version of the totals that a file shows, its size and time of writing, and its shape. */
type Receipt = readonly [name: string, version: number, stamp: string, shape?: string];

/** Remembers in the store which of these files are up to date, so that a restart writes only the others. */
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
