/**
 * A *cursor* records how far one file has been read. A file is identified by its records, and not by its name or inode.
 * Log rotation renames, copies, compresses and truncates files, and inode numbers are reused.
 */
import { createHash } from "node:crypto";
import CRC32 from "crc-32";
import type { Found, OnRecord, Position, Raw } from "./step.ts";

export const CURSORS = "file/";

/** A cursor is stored under a name that contains the digest of the file's first readable record. */
export interface Cursor {
  /**
   * How many records have been taken, and the digest of the last. The digest is null if that record had no line end,
   * because it may still grow.
   */
  readonly count: number;
  readonly last: string | null;
  /** The digests of records 1, 2, 4, 8 and so on. They show whether a shorter file is a partial copy of this file. */
  readonly marks?: readonly string[];
  /** The CRC of all those records. A cursor lacks it if `last` is null, or if an earlier release wrote it. */
  readonly crc?: number | undefined;
  /** The stamp (see `Listed`) that the file had when it was read to its end. */
  readonly stamp?: string;
}

const textOf = (raw: Raw) => (typeof raw === "string" ? raw : raw());
const digestOf = (raw: Raw) => createHash("sha256").update(textOf(raw)).digest("base64url").slice(0, 16);

/** Receives a file's records from the start, and keeps the records that come after the file's cursor. */
export class NewRecords {
  /** The name of the file's cursor. It is null until a record could be read. */
  name: string | null = null;
  /** True if the file began like the cursor's file, but then differed. No record is taken after that. */
  differs = false;
  #seen = 0;
  #crc = 0;
  readonly #marks: string[] = [];
  #found: Found[] = [];
  #lastRaw: Raw = "";

  /** `others` names the cursors that are known not to be this file's. */
  constructor(
    private readonly position: Position,
    private readonly others: ReadonlySet<string> = new Set(),
  ) {}

  /** Whether the file is certainly not a file that was read before. */
  get isNew(): boolean {
    return this.name !== null && !this.#cursor;
  }

  /** The records so far, while none of them is readable. */
  get leading(): readonly Found[] {
    return this.name === null ? this.#found : [];
  }

  /** Whether the file has so far had fewer records than its cursor counts. */
  get isShort(): boolean {
    return this.#seen < (this.#cursor?.count ?? 0);
  }

  get hasRejection(): boolean {
    return this.#found.some(({ rows }) => rows.some(({ kind }) => kind === "rejection"));
  }

  readonly add: OnRecord = (found, raw) => {
    this.#seen++;
    this.#crc = CRC32.bstr(textOf(raw), this.#crc);
    // Different files may begin with the same unreadable line, so such a line cannot identify a file.
    if (this.name === null) {
      const isReadable = found.held || found.rows.some(({ kind }) => kind !== "rejection");
      // A line may also have been readable under an earlier interpretation.
      if (isReadable || this.position.get(`${CURSORS}${digestOf(raw)}/0`)) this.#identify(digestOf(raw));
    }
    const { count = 0, last = null, marks = [], crc } = this.#cursor ?? {};
    if (this.#seen === 2 ** this.#marks.length) {
      const [mark, known] = [digestOf(raw), marks[this.#marks.length]];
      this.#marks.push(mark);
      if (known !== undefined && known !== mark) this.differs = true;
    }
    if (this.#seen === count && last !== null && last !== digestOf(raw)) this.differs = true;
    if (this.#seen === count && crc !== undefined && crc !== this.#crc) this.differs = true;
    if (this.#seen <= count || this.differs) return;
    this.#found.push(found);
    this.#lastRaw = raw;
  };

  /** Moves the cursor past the records that it returns. Call it before reading more of any other file. */
  take({ mayGrow = false, part = this.name } = {}): Found[] {
    if (this.name === null || this.#found.length === 0) return [];
    const last = mayGrow ? null : digestOf(this.#lastRaw);
    const marks = this.#marks.filter((_, power) => !mayGrow || 2 ** power < this.#seen);
    const crc = mayGrow ? undefined : this.#crc;
    this.position.set(this.name, { count: this.#seen, last, marks, crc } satisfies Cursor);
    return this.#found.splice(0).map((found) => ({ ...found, part: `${part}/${found.part}` }));
  }

  get #cursor(): Cursor | undefined {
    return this.name === null ? undefined : this.position.get<Cursor>(this.name);
  }

  #identify(first: string): void {
    const alike: [string, Cursor][] = [];
    let name = "";
    for (let version = 0; ; version++) {
      name = `${CURSORS}${first}/${version}`;
      const cursor = this.position.get<Cursor>(name);
      if (!cursor) break;
      if (!this.others.has(name)) alike.push([name, cursor]);
    }
    this.name = alike.sort(([, a], [, b]) => b.count - a.count)[0]?.[0] ?? name;
    if (this.#cursor) this.#found = [];
  }
}
