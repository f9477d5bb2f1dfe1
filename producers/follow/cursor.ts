/**
 * How far each file has been read. A file is known by its records and not by its name or inode, since rotation renames,
 * copies, compresses and truncates files, and the number of an inode is used again.
 */
import { createHash } from "node:crypto";
import type { OnRecord } from "./open-trips.ts";
import type { Places } from "./places.ts";
import type { Found } from "./step.ts";

export const CURSORS = "file/";

/** Its name holds the digest of the first record that could be read. */
export interface Cursor {
  /** How many records have been taken, and the digest of the last. Null if that had no line end, and so may grow. */
  readonly count: number;
  readonly last: string | null;
  /** The digests of records 1, 2, 4, 8 and so on, by which a shorter file is told from a part of this one. */
  readonly marks?: readonly string[];
  /** That of a file on disk of which nothing is left to read. */
  readonly stamp?: string;
}

const digestOf = (raw: Parameters<OnRecord>[1]) =>
  createHash("sha256")
    .update(typeof raw === "string" ? raw : raw())
    .digest("base64url")
    .slice(0, 16);

/** Is given a file's records from the start, and keeps those that come after its cursor. */
export class NewRecords {
  /** That of its cursor. Null until a record could be read. */
  name: string | null = null;
  /** The file began like its cursor's, but went on in another way. Nothing of it has been taken since. */
  differs = false;
  #seen = 0;
  #isSecond = false;
  readonly #marks: string[] = [];
  #found: Found[] = [];
  #lastRaw: Parameters<OnRecord>[1] = "";

  /** `others` names the cursors that are known not to be this file's. */
  constructor(
    private readonly places: Places,
    private readonly others: ReadonlySet<string>,
  ) {}

  /** Whether it is known to be no file that was read before. */
  get isNew(): boolean {
    return this.name !== null && !this.#cursor;
  }

  /** Whether it is new, although it begins like a file that was read before. */
  get isLookAlike(): boolean {
    return this.#isSecond && this.isNew;
  }

  /** Whether it has so far held fewer records than were taken of the file that it begins like. */
  get isShort(): boolean {
    return this.#seen < (this.#cursor?.count ?? 0);
  }

  get hasRejection(): boolean {
    return this.#found.some(({ rows }) => rows.some(({ kind }) => kind === "rejection"));
  }

  readonly add: OnRecord = (found, raw) => {
    this.#seen++;
    // Files may all begin with the same line of rubbish, so that tells nothing.
    if (this.name === null && found.rows.some(({ kind }) => kind !== "rejection")) this.#identify(digestOf(raw));
    const { count = 0, last = null, marks = [] } = this.#cursor ?? {};
    if (this.#seen === 2 ** this.#marks.length) {
      const [mark, known] = [digestOf(raw), marks[this.#marks.length]];
      this.#marks.push(mark);
      if (known !== undefined && known !== mark) this.differs = true;
    }
    if (this.#seen === count && last !== null && last !== digestOf(raw)) this.differs = true;
    if (this.#seen <= count || this.differs) return;
    this.#found.push(found);
    this.#lastRaw = raw;
  };

  /** Moves the cursor past the records that it returns. Call it before any other file is read on. */
  take({ mayGrow = false } = {}): Found[] {
    if (this.name === null || this.#found.length === 0) return [];
    const last = mayGrow ? null : digestOf(this.#lastRaw);
    const marks = this.#marks.filter((_, power) => !mayGrow || 2 ** power < this.#seen);
    this.places.set(this.name, { count: this.#seen, last, marks } satisfies Cursor);
    return this.#found.splice(0);
  }

  get #cursor(): Cursor | undefined {
    return this.name === null ? undefined : this.places.get<Cursor>(this.name);
  }

  #identify(first: string): void {
    const alike: [string, Cursor][] = [];
    let name = "";
    for (let version = 0; ; version++) {
      name = `${CURSORS}${first}/${version}`;
      const cursor = this.places.get<Cursor>(name);
      if (!cursor) break;
      this.#isSecond = true;
      if (!this.others.has(name)) alike.push([name, cursor]);
    }
    this.name = alike.sort(([, a], [, b]) => b.count - a.count)[0]?.[0] ?? name;
    if (this.#cursor) this.#found = [];
  }
}
