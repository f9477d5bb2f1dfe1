import { type FileHandle, open } from "node:fs/promises";
import { printable } from "../../common/safe-text.ts";
import { MINUTE_MS } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { type Content, type DiskFile, NotData } from "../input/containers/content.ts";
import { changed, contentOf, failureAt, heldFile, Spool } from "../input/containers/disk.ts";
import { type Globs, Skips } from "../input/containers/skip.ts";
import { unpack } from "../input/containers/unpack.ts";
import { NO_DATA } from "../input/recognise.ts";
import { startOf } from "../input/text/format.ts";
import { type Cursor, NewRecords } from "./cursor.ts";
import type { HeldRows } from "./held-rows.ts";
import { type Candidate, listed, listedAs } from "./listing.ts";
import type { Found, Position } from "./step.ts";
import {
  beginGrowing,
  beginReading,
  type GrowingReading,
  isPacked,
  type TripReading,
  withoutHole,
} from "./trip-reading.ts";

const READ_BYTES = 256 * 1024;
/** Each read repeats so many bytes of the one before. If they differ, the file was truncated and has grown again. */
const OVERLAP_BYTES = 1024;
/** A file that has not changed for this long is taken to be finished. */
const FINISHED_AFTER_MS = MINUTE_MS;
/** An unreadable file may be only half copied, so the warning waits until it has not changed for this long. */
const WARN_AFTER_MS = 3000;
const SHORT = "begins like a file that was read before, and has fewer rows, so it is treated as a copy of that file";

/** One file on disk. It is held open, so that it can be read to its end after it was renamed or removed. */
export class FollowedFile {
  /** The stamp that the file had when it was last read. */
  stamp: string | null = null;
  /** Why the file gives no rows at the moment. */
  problem: string | null = null;
  /** Until it has been read once, an unusable file is an error, because the user probably named it by mistake. */
  mustWork = false;
  #warning: string | null = null;
  #handle: FileHandle | null = null;
  #growing: GrowingReading = null;
  /** How far the growing file has been read, and its last bytes up to there. */
  #offset = 0;
  #overlap = Buffer.alloc(0);
  /** The names of the cursors to whose end this file has been read. An archive has a cursor for each member. */
  readonly #cursors = new Set<string>();
  readonly #others = new Set<string>();

  constructor(
    /** The file as it was last listed. */
    public listed: Candidate,
    private readonly position: Position,
    private readonly held: HeldRows,
    private readonly globs: Globs,
  ) {}

  get isOpen(): boolean {
    return this.#handle !== null;
  }

  /** Whether the file ends in the middle of a record. */
  get hasRest(): boolean {
    return this.#growing?.text.hasRest ?? false;
  }

  async *look(): AsyncGenerator<Found[]> {
    const { stamp, modifiedMs, role, mayBeNew } = this.listed;
    if (stamp !== this.stamp || this.#growing?.text.isOverdue) {
      [this.stamp, this.problem] = [stamp, null];
      try {
        yield* this.#read();
        if (!this.hasRest) this.#markFinished();
        this.mustWork = false;
      } catch (error) {
        if (!(error instanceof NotData || error instanceof BicistreamError)) throw error;
        this.#growing = null;
        if (error.code === "INPUT_CHANGED") {
          this.stamp = null;
          return;
        }
        this.problem = error instanceof NotData ? `${this.#name} ${error.message}.` : error.message;
        if (this.mustWork && this.#isAsListed) throw new BicistreamError(error.code, this.problem);
      }
    }
    if (role !== "named" && Date.now() - modifiedMs >= FINISHED_AFTER_MS) yield* this.#takeRest();
    if (this.problem === null || this.problem === this.#warning || Date.now() - modifiedMs < WARN_AFTER_MS) return;
    this.#warning = this.problem;
    if (mayBeNew) this.held.options.log.warn({ code: "SKIPPED_FILE" }, this.problem);
  }

  /** Looks at a file that was removed or moved away. Returns whether its writer, which may have it open, may add more. */
  async *lookAfterRemoval(): AsyncGenerator<Found[], boolean> {
    const stats = await this.#handle?.stat({ bigint: true }).catch(() => undefined);
    if (!stats) return false;
    this.listed = { ...this.listed, ...listedAs(this.listed.path, stats), role: "rotated" };
    yield* this.look();
    return Date.now() - Math.max(this.listed.modifiedMs, Number(stats.ctimeMs)) < FINISHED_AFTER_MS;
  }

  async close(): Promise<void> {
    await this.#handle?.close();
    this.#handle = this.#growing = null;
  }

  get #name(): string {
    return printable(this.listed.path);
  }

  /** If not, the rest of the listing is out of date too, and may lack the rotated file that has this one's header. */
  get #isAsListed(): boolean {
    const { path, stamp } = this.listed;
    return listed(path)[0]?.stamp === stamp;
  }

  /** Throws `INPUT_CHANGED` if the file is replaced or truncated before its first new bytes are in hand. */
  async *#read(): AsyncGenerator<Found[]> {
    const name = this.#name;
    const handle = this.#handle ?? (await open(this.listed.path).catch(failureAt(name)));
    if (!this.#handle && (await handle.stat({ bigint: true })).ino !== this.listed.inode) {
      await handle.close();
      throw changed(name);
    }
    this.#handle = handle;
    let opened: DiskFile | undefined;
    if (!this.#growing?.hasBegun()) this.#growing = null;
    while (!this.#growing || !(yield* this.#follow(this.#growing, this.#appended(handle, this.#growing, opened)))) {
      this.#growing = null;
      this.#cursors.clear();
      opened = heldFile(handle, name);
      const file = contentOf(opened, true);
      if (isPacked(await startOf(file))) return yield* this.#readPacked(file);
      const content = await withoutHole(file);
      [this.#offset, this.#overlap] = [content.holeBytes, Buffer.alloc(0)];
      this.#growing = await beginGrowing(content, this.#opening(this.listed.scope));
      if (!this.#growing) return;
    }
  }

  /** Adds the new bytes to the text, a piece at a time. Yields false if the part that was read has changed. */
  async *#appended(
    handle: FileHandle,
    { text }: NonNullable<GrowingReading>,
    opened?: DiskFile,
  ): AsyncGenerator<boolean> {
    for (let isAtEnd = false; !isAtEnd; ) {
      const overlap = this.#overlap;
      const buffer = Buffer.allocUnsafe(overlap.length + READ_BYTES);
      const read = await handle
        .read(buffer, 0, buffer.length, this.#offset - overlap.length)
        .catch(failureAt(this.#name));
      if (overlap.length === 0) opened?.confirm(handle);
      const bytes = buffer.subarray(0, read.bytesRead);
      if (!bytes.subarray(0, overlap.length).equals(overlap)) {
        this.#others.clear();
        return yield false;
      }
      isAtEnd = bytes.length === overlap.length;
      text.add(bytes.subarray(overlap.length), Math.min(Date.now(), (await handle.stat()).mtimeMs));
      if (isAtEnd) text.giveUpQuotes();
      this.#offset += bytes.length - overlap.length;
      this.#overlap = Buffer.from(bytes.subarray(-OVERLAP_BYTES));
      yield true;
    }
  }

  /** An archive or a Parquet file that is still being copied fails, and is read again when it has grown. */
  async *#readPacked(file: Content): AsyncGenerator<Found[]> {
    const { scope, isRotated, mayBeNew } = this.listed;
    const { log } = this.held.options;
    const [spool, skips] = [new Spool(), new Skips(this.globs, (note) => log.debug(note))];
    try {
      for await (const content of unpack(file, spool, skips)) {
        try {
          for (let isRead = false; !isRead; ) {
            const opening = { ...this.#opening(scope + content.name.slice(file.name.length)), hasEnded: !isRotated };
            const trips = await beginReading(await withoutHole(content), opening, spool);
            isRead = yield* this.#follow(trips, trips.file.records(trips.interpreter));
            if (trips.records.name === null && !isRotated) throw new NotData(trips.doubt ?? NO_DATA);
          }
        } catch (error) {
          if (!(error instanceof NotData) || content.name === file.name) throw error;
          skips.notData(content.name, error.why);
        }
      }
    } finally {
      await spool.close();
    }
    for (const { code, message } of mayBeNew ? skips.warnings : []) log.warn({ code }, message);
  }

  #opening(scope: string) {
    return { held: this.held, scope, records: new NewRecords(this.position, this.#others) };
  }

  /** Yields the new records of each piece. Returns false if the file has changed, or turns out not to be its cursor's. */
  async *#follow(trips: TripReading, pieces: AsyncIterable<unknown>): AsyncGenerator<Found[], boolean> {
    const { records } = trips;
    for await (const piece of pieces) {
      if (piece === false) return false;
      trips.read();
      if (records.differs && records.name !== null) this.#others.add(records.name);
      if (records.differs) return false;
      if (records.isNew && !this.listed.mayBeNew) {
        this.#growing = null;
        return true;
      }
      if (records.name !== null || this.listed.mayBeNew) yield trips.take();
    }
    const doubt = records.isShort && !this.#growing?.text.isWaiting ? SHORT : trips.doubt;
    if (doubt) this.problem = `${this.#name} ${doubt}.`;
    if (records.name !== null && !records.isShort) this.#cursors.add(records.name);
    return true;
  }

  /** Takes a last record that has no line end. If it cannot be read, it is left, since its writer may yet finish it. */
  *#takeRest(): Generator<Found[]> {
    const trips = this.#growing;
    if (!trips?.text.hasRest) return;
    this.#growing = null;
    trips.text.end();
    trips.read();
    if (trips.records.hasRejection) this.problem = `${this.#name} ends in the middle of a row, which is not counted.`;
    else {
      const rest = trips.take({ mayGrow: true });
      this.#markFinished();
      yield rest;
    }
  }

  /** Stores the file's stamp in its cursors, so that a restarted watcher need not open the file. */
  #markFinished(): void {
    const { stamp } = this.listed;
    for (const name of this.#cursors) {
      const cursor = this.position.get<Cursor>(name);
      if (cursor && cursor.stamp !== stamp) this.position.set(name, { ...cursor, stamp });
    }
  }
}
