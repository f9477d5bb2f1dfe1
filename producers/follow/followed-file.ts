import type { Stats } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import { printable } from "../../common/safe-text.ts";
import { type Content, NotData } from "../input/containers/content.ts";
import { contentOf, failureAt } from "../input/containers/disk.ts";
import type { Globs } from "../input/containers/globs.ts";
import { Skips } from "../input/containers/skip.ts";
import { Spool } from "../input/containers/spool.ts";
import { unpack } from "../input/containers/unpack.ts";
import { startOf } from "../input/text/format.ts";
import { NewRecords } from "./cursor.ts";
import type { GrowingText } from "./growing-text.ts";
import { hasOnlyBadRows, isPacked, mayBecomeData, openGrowing, openTrips } from "./open-trips.ts";
import type { Places } from "./places.ts";
import type { Found, ReadOptions } from "./step.ts";

const READ_BYTES = 256 * 1024;
/**
 * Each read repeats this many bytes of the previous read. If they differ, the file was truncated and has grown again.
 */
const OVERLAP_BYTES = 1024;
/** A short file with no good row may be just a header and a half-written line. A longer file than this is refused. */
const MOST_WAITING_BYTES = 64 * 1024;
const SHORT = "begins like a file that was read before, and has fewer rows, so it is treated as a copy of that file";

export interface Surroundings extends ReadOptions {
  readonly places: Places;
  readonly globs: Globs;
}

interface Growing {
  readonly text: GrowingText;
  readonly records: NewRecords;
  position: number;
  overlap: Buffer;
}

/** One file on disk. It is held open, so that it can be read to its end after it was renamed or removed. */
export class FollowedFile {
  /** The names of the cursors to whose end this file has been read. An archive has a cursor for each member. */
  readonly cursors = new Set<string>();
  /** Why the file gives no rows at the moment. The text is worded to follow the file's name. */
  doubt: string | null = null;
  #handle: FileHandle | null = null;
  #growing: Growing | null = null;
  readonly #others = new Set<string>();

  constructor(private readonly surroundings: Surroundings) {}

  get isOpen(): boolean {
    return this.#handle !== null;
  }

  /** Whether the file ends in the middle of a record. */
  get hasRest(): boolean {
    return this.#growing?.text.hasRest ?? false;
  }

  /** Yields the new records. Without `mayBeNew`, only a file that was read before gives any. Throws `NotData`. */
  async *read(path: string, mayBeNew: boolean): AsyncGenerator<Found[]> {
    const name = printable(path);
    this.#handle ??= await open(path).catch(failureAt(name));
    const handle = this.#handle;
    const spool = new Spool();
    this.doubt = null;
    try {
      if (this.#growing && (yield* this.#readOn(handle, this.#growing, name, mayBeNew))) return;
      for (let isRead = false; !isRead; ) {
        this.#growing = null;
        this.cursors.clear();
        const { size: sizeBytes } = await handle.stat();
        const content = contentOf({ name, sizeBytes, borrow: async () => ({ handle, release: async () => {} }) }, true);
        const start = await startOf(content);
        if (isPacked(start)) return yield* this.#readPacked(content, spool, mayBeNew);
        this.#growing = await this.#open(content, start, spool);
        isRead = !this.#growing || (yield* this.#readOn(handle, this.#growing, name, mayBeNew));
      }
    } catch (error) {
      this.#growing = null;
      throw error;
    } finally {
      await spool.close();
    }
  }

  /** Takes a last record that has no line end. Null if it cannot be read, since its writer may yet finish it. */
  takeRest(): Found[] | null {
    const growing = this.#growing;
    this.#growing = null;
    growing?.text.end();
    return !growing || growing.records.hasRejection ? null : growing.records.take({ mayGrow: true });
  }

  /** Undefined unless the file is open. */
  async stat(): Promise<Stats | undefined> {
    return this.#handle?.stat().catch(() => undefined);
  }

  async close(): Promise<void> {
    await this.#handle?.close();
    this.#handle = this.#growing = null;
  }

  async #open(content: Content, start: string, spool: Spool): Promise<Growing | null> {
    const records = new NewRecords(this.surroundings.places, this.#others);
    try {
      const text = await openGrowing(content, this.surroundings, spool, records.add);
      return { text, records, position: 0, overlap: Buffer.alloc(0) };
    } catch (error) {
      if (!(error instanceof NotData && mayBecomeData(error, start)) || content.weightBytes > MOST_WAITING_BYTES)
        throw error;
      if (hasOnlyBadRows(error)) this.doubt = error.message;
      return null;
    }
  }

  /** Returns false if the part that was read has changed, or if the file turns out not to match its cursor. */
  async *#readOn(
    handle: FileHandle,
    growing: Growing,
    name: string,
    mayBeNew: boolean,
  ): AsyncGenerator<Found[], boolean> {
    const { text, records } = growing;
    for (;;) {
      const { position, overlap } = growing;
      const buffer = Buffer.allocUnsafe(overlap.length + READ_BYTES);
      const read = await handle.read(buffer, 0, buffer.length, position - overlap.length).catch(failureAt(name));
      const bytes = buffer.subarray(0, read.bytesRead);
      if (!bytes.subarray(0, overlap.length).equals(overlap)) {
        this.#others.clear();
        return false;
      }
      if (bytes.length === overlap.length) break;
      text.add(bytes.subarray(overlap.length));
      growing.position += bytes.length - overlap.length;
      growing.overlap = Buffer.from(bytes.subarray(-OVERLAP_BYTES));
      if (this.#turnsOutOther(records)) return false;
      if (records.isNew && !mayBeNew) {
        this.#growing = null;
        return true;
      }
      yield this.#take(records, name);
    }
    this.#noteEnd(records);
    return true;
  }

  /** An archive or a Parquet file that is still being copied fails, and is read again when it has grown. */
  async *#readPacked(file: Content, spool: Spool, mayBeNew: boolean): AsyncGenerator<Found[]> {
    const { globs, log } = this.surroundings;
    const skips = new Skips(globs, (note) => log.debug(note));
    for await (const content of unpack(file, spool, skips)) {
      try {
        while (!(yield* this.#readWhole(content, spool, mayBeNew)));
      } catch (error) {
        if (!(error instanceof NotData) || content.name === file.name) throw error;
        skips.notData(content.name, error.why);
      }
    }
    for (const { code, message } of mayBeNew ? skips.warnings : []) log.warn({ code }, message);
  }

  async *#readWhole(content: Content, spool: Spool, mayBeNew: boolean): AsyncGenerator<Found[], boolean> {
    const fresh = new NewRecords(this.surroundings.places, this.#others);
    const { records, sink } = await openTrips(content, this.surroundings, spool, fresh.add);
    for await (const _ of records(sink)) {
      if (this.#turnsOutOther(fresh)) return false;
      if (fresh.isNew && !mayBeNew) return true;
      yield this.#take(fresh, content.name);
    }
    this.#noteEnd(fresh);
    return true;
  }

  #turnsOutOther({ differs, name }: NewRecords): boolean {
    if (differs && name !== null) this.#others.add(name);
    return differs;
  }

  #take(records: NewRecords, name: string): Found[] {
    if (records.isLookAlike) {
      const what = `${name} begins like a file that was read before, but goes on in another way, so it is read as a new file.`;
      this.surroundings.log.warn(`${what} Trips that the two share count twice, unless they have ids.`);
    }
    return records.take();
  }

  #noteEnd({ name, isShort }: NewRecords): void {
    if (isShort) this.doubt = SHORT;
    else if (name !== null) this.cursors.add(name);
  }
}
