import { createHash, randomUUID } from "node:crypto";
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { type FileHandle, open, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { BicistreamError, codeOf, messageOf } from "../../../domain/errors.ts";
import { FREE_EXPANSION_BYTES, MOST_EXPANSION } from "../limits.ts";
import { type Content, type DiskFile, damaged } from "./content.ts";

const READ_BYTES = 512 * 1024;

/** How much of each end of a file is compared, to tell a file that has grown from a longer one in its place. */
const COMPARED_BYTES = 32 * 1024;

/**
 * A file as it is now. Rows may be appended to it later, and are then not read. Any other change is an error. Every
 * write changes a file's `ctime`, which no program can set back.
 */
function asItIsNow(fd: number, name: string, borrow: DiskFile["borrow"]): DiskFile {
  const { size, mtimeMs, ctimeMs } = fstatSync(fd);
  const ends = digestOfEnds(fd, size);
  return {
    name,
    sizeBytes: size,
    borrow,
    confirm({ fd }) {
      const now = fstatSync(fd);
      const isUntouched = now.size === size && now.mtimeMs === mtimeMs && now.ctimeMs === ctimeMs;
      if (!isUntouched && !(now.size > size && digestOfEnds(fd, size) === ends)) throw changed(name);
    },
  };
}

/** A file that the caller holds open. */
export const heldFile = (handle: FileHandle, name: string): DiskFile =>
  asItIsNow(handle.fd, name, async () => ({ handle, release: async () => {} }));

export function diskFile(path: string, name: string): DiskFile {
  let fd: number | undefined;
  try {
    fd = openSync(path, "r");
    return asItIsNow(fd, name, async () => {
      const handle = await open(path).catch((cause) => {
        if (codeOf(cause) === "ENOENT") throw changed(name);
        return failureAt(name)(cause);
      });
      return { handle, release: () => handle.close() };
    });
  } catch (error) {
    return failureAt(name)(error);
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

function digestOfEnds(fd: number, sizeBytes: number): string {
  const bytes = Buffer.allocUnsafe(Math.min(COMPARED_BYTES, sizeBytes));
  const hash = createHash("sha256");
  for (const start of new Set([0, sizeBytes - bytes.length])) {
    hash.update(bytes.subarray(0, readSync(fd, bytes, 0, bytes.length, start)));
  }
  return hash.digest("base64");
}

export const changed = (name: string) =>
  new BicistreamError("INPUT_CHANGED", `${name} changed while it was being read. Run again when nothing writes to it.`);

export function contentOf(file: DiskFile, named: boolean): Content {
  return {
    name: file.name,
    named,
    weightBytes: file.sizeBytes,
    allowanceBytes: Math.max(FREE_EXPANSION_BYTES, MOST_EXPANSION * file.sizeBytes),
    file,
    bytes: (onProgress) => readRange(file, 0, file.sizeBytes, onProgress),
  };
}

/** Reads ahead: the next chunk is read from the disk while the caller parses the current chunk. */
export async function* readRange(
  file: DiskFile,
  start: number,
  end: number,
  onProgress?: (share: number) => void,
): AsyncGenerator<Buffer> {
  const { handle, release } = await file.borrow();
  const readAt = (position: number) => {
    const buffer = Buffer.allocUnsafe(Math.min(READ_BYTES, end - position));
    const read = handle.read(buffer, 0, buffer.length, position).catch(failureAt(file.name));
    // If the caller stops early, this promise is never awaited. Its failure must not be an unhandled rejection.
    read.catch(() => {});
    return read;
  };
  try {
    for (let position = start, next = readAt(start); position < end; ) {
      const { buffer, bytesRead } = await next;
      file.confirm(handle);
      if (bytesRead === 0) throw damaged(file.name, "it ends early");
      position += bytesRead;
      next = readAt(position);
      onProgress?.((position - start) / (end - start));
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await release();
  }
}

export const failureAt =
  (name: string) =>
  (cause: unknown): never => {
    if (cause instanceof BicistreamError) throw cause;
    const code = codeOf(cause);
    if (code === "ENOENT" || code === "ENOTDIR") {
      throw new BicistreamError("INPUT_MISSING", `${name} does not exist.`, { cause });
    }
    const why = code === "EACCES" || code === "EPERM" ? "permission denied" : (code ?? messageOf(cause));
    throw new BicistreamError("INPUT_UNREADABLE", `${name} cannot be read (${why}).`, { cause });
  };

/**
 * Keeps temporary copies of pipes, which can be read only once, and of archives and Parquet files inside archives,
 * which can be read only in order. Each copy is unlinked as soon as it is open, so that even a killed process leaves no
 * file behind.
 */
export class Spool {
  readonly #handles: FileHandle[] = [];

  async keep(name: string, bytes: AsyncIterable<Buffer>): Promise<DiskFile> {
    const failure = (cause: unknown): never => {
      const message = `${name} cannot be copied to ${tmpdir()} (${codeOf(cause)}). Set TMPDIR to a folder with room.`;
      throw new BicistreamError("INPUT_UNREADABLE", message, { cause });
    };
    const handle = await this.#create().catch(failure);
    for await (const chunk of bytes) await handle.appendFile(chunk).catch(failure);
    return heldFile(handle, name);
  }

  async close(): Promise<void> {
    await Promise.all(this.#handles.splice(0).map((handle) => handle.close()));
  }

  async #create(): Promise<FileHandle> {
    // It gets no folder of its own, since Windows may keep the name until the file is closed.
    const path = join(tmpdir(), `bicistream-${randomUUID()}`);
    const handle = await open(path, "wx+", 0o600);
    this.#handles.push(handle);
    await unlink(path);
    return handle;
  }
}
