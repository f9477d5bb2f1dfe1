import type { Stats } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import { printable } from "../../common/safe-text.ts";
import { type Content, NotData } from "../input/containers/content.ts";
import { contentOf, failureAt } from "../input/containers/disk.ts";
import type { Globs } from "../input/containers/globs.ts";
import { Skips } from "../input/containers/skip.ts";
import { Spool } from "../input/containers/spool.ts";
import { unpack } from "../input/containers/unpack.ts";
import { NO_DATA } from "../input/recognise.ts";
import { startOf } from "../input/text/format.ts";
import { NewRecords } from "./cursor.ts";
import type { HeldRows } from "./held-rows.ts";
import {
  type GrowingTrips,
  isPacked,
  mayBecomeData,
  type OpenTrips,
  openGrowing,
  openTrips,
  withoutHole,
} from "./open-trips.ts";
import type { Position } from "./position.ts";
import type { Found } from "./step.ts";

const READ_BYTES = 256 * 1024;
/**
 * Each read repeats this many bytes of the previous read. If they differ, the file was truncated and has grown again.
 */
const OVERLAP_BYTES = 1024;
const SHORT = "begins like a file that was read before, and has fewer rows, so it is treated as a copy of that file";

export interface FileSetting {
  readonly position: Position;
  readonly held: HeldRows;
  readonly globs: Globs;
}

export interface Whereabouts {
  readonly path: string;
  /** See `held-rows.ts`. */
  readonly scope: string;
  /** Its writer has gone on to another file. */
  readonly isRotated: boolean;
  /** If not, it gives rows only if it was read before. */
  readonly mayBeNew: boolean;
}

interface Growing {
  readonly trips: GrowingTrips;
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

  constructor(private readonly setting: FileSetting) {}

  get isOpen(): boolean {
    return this.#handle !== null;
  }

  /** Whether the file ends in the middle of a record. */
  get hasRest(): boolean {
    return this.#growing?.trips.text.hasRest ?? false;
  }

  /** Whether `read` would give up on an open quote. */
  get isOverdue(): boolean {
    return this.#growing?.trips.text.isOverdue ?? false;
  }

  /** Yields the new records. Throws `NotData`. */
  async *read(where: Whereabouts): AsyncGenerator<Found[]> {
    const name = printable(where.path);
    this.#handle ??= await open(where.path).catch(failureAt(name));
    const handle = this.#handle;
    const spool = new Spool();
    this.doubt = null;
    try {
      if (this.#growing?.trips.hasBegun() && (yield* this.#readOn(handle, this.#growing, where))) return;
      for (let isRead = false; !isRead; ) {
        this.#growing = null;
        this.cursors.clear();
        const { size: sizeBytes } = await handle.stat();
        const file = contentOf({ name, sizeBytes, borrow: async () => ({ handle, release: async () => {} }) }, true);
        if (isPacked(await startOf(file))) return yield* this.#readPacked(file, spool, where);
        this.#growing = await this.#open(file, spool, where);
        isRead = !this.#growing || (yield* this.#readOn(handle, this.#growing, where));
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
    const trips = this.#growing?.trips;
    this.#growing = null;
    trips?.text.end();
    trips?.read();
    return !trips || trips.records.hasRejection ? null : trips.take({ mayGrow: true });
  }

  /** Undefined unless the file is open. */
  async stat(): Promise<Stats | undefined> {
    return this.#handle?.stat().catch(() => undefined);
  }

  async close(): Promise<void> {
    await this.#handle?.close();
    this.#handle = this.#growing = null;
  }

  async #open(file: Content, spool: Spool, { scope }: Whereabouts): Promise<Growing | null> {
    const { position, held } = this.setting;
    const content = await withoutHole(file);
    const records = new NewRecords(position, this.#others);
    try {
      const trips = await openGrowing(content, { held, scope, records, spool });
      return { trips, position: content.holeBytes, overlap: Buffer.alloc(0) };
    } catch (error) {
      const isShort = content.weightBytes - content.holeBytes <= READ_BYTES;
      if (error instanceof NotData && isShort && mayBecomeData(await startOf(content))) return null;
      throw error;
    }
  }

  /** Returns false if the part that was read has changed, or if the file turns out not to match its cursor. */
  async *#readOn(handle: FileHandle, growing: Growing, where: Whereabouts): AsyncGenerator<Found[], boolean> {
    const { trips } = growing;
    for (let isAtEnd = false; !isAtEnd; ) {
      const { position, overlap } = growing;
      const buffer = Buffer.allocUnsafe(overlap.length + READ_BYTES);
      const failure = failureAt(printable(where.path));
      const read = await handle.read(buffer, 0, buffer.length, position - overlap.length).catch(failure);
      const bytes = buffer.subarray(0, read.bytesRead);
      if (!bytes.subarray(0, overlap.length).equals(overlap)) {
        this.#others.clear();
        return false;
      }
      isAtEnd = bytes.length === overlap.length;
      trips.text.add(bytes.subarray(overlap.length), Math.min(Date.now(), (await handle.stat()).mtimeMs));
      if (isAtEnd) trips.text.giveUpQuotes();
      growing.position += bytes.length - overlap.length;
      growing.overlap = Buffer.from(bytes.subarray(-OVERLAP_BYTES));
      if (this.#turnsOutOther(trips)) return false;
      if (trips.records.isNew && !where.mayBeNew) {
        this.#growing = null;
        return true;
      }
      if (trips.records.name !== null || where.mayBeNew) yield trips.take();
    }
    this.#noteEnd(trips);
    return true;
  }

  /** An archive or a Parquet file that is still being copied fails, and is read again when it has grown. */
  async *#readPacked(file: Content, spool: Spool, where: Whereabouts): AsyncGenerator<Found[]> {
    const { globs, held } = this.setting;
    const { log } = held.options;
    const skips = new Skips(globs, (note) => log.debug(note));
    for await (const content of unpack(file, spool, skips)) {
      const scope = where.scope + content.name.slice(file.name.length);
      try {
        while (!(yield* this.#readWhole(content, spool, { ...where, scope })));
      } catch (error) {
        if (!(error instanceof NotData) || content.name === file.name) throw error;
        skips.notData(content.name, error.why);
      }
    }
    for (const { code, message } of where.mayBeNew ? skips.warnings : []) log.warn({ code }, message);
  }

  async *#readWhole(content: Content, spool: Spool, where: Whereabouts): AsyncGenerator<Found[], boolean> {
    const { position, held } = this.setting;
    const records = new NewRecords(position, this.#others);
    const opening = { held, scope: where.scope, records, spool, hasEnded: !where.isRotated };
    const trips = await openTrips(await withoutHole(content), opening);
    for await (const _ of trips.file.records(trips.interpreter)) {
      if (this.#turnsOutOther(trips)) return false;
      if (records.isNew && !where.mayBeNew) return true;
      if (records.name !== null || where.mayBeNew) yield trips.take();
    }
    if (records.name === null && !where.isRotated) throw new NotData(trips.doubt ?? NO_DATA);
    this.#noteEnd(trips);
    return true;
  }

  /** Reads the records that have been split off, and says whether they differ from those of the cursor. */
  #turnsOutOther(trips: OpenTrips): boolean {
    trips.read();
    const { differs, name } = trips.records;
    if (differs && name !== null) this.#others.add(name);
    return differs;
  }

  #noteEnd({ records: { name, isShort }, doubt }: OpenTrips): void {
    if (name === null) this.doubt = doubt;
    else if (!isShort) this.cursors.add(name);
    else if (!this.#growing?.trips.text.isWaiting) this.doubt = SHORT;
  }
}
