import { open } from "node:fs/promises";
import { BicistreamError, codeOf, messageOf } from "../../../domain/errors.ts";
import { FREE_EXPANSION_BYTES, MOST_EXPANSION } from "../limits.ts";
import { type Content, type DiskFile, damaged } from "./content.ts";

const READ_BYTES = 512 * 1024;

export function diskFile(path: string, name: string, sizeBytes: number): DiskFile {
  return {
    name,
    sizeBytes,
    async borrow() {
      const handle = await open(path).catch(failureAt(name));
      return { handle, release: () => handle.close() };
    },
  };
}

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
    const code = codeOf(cause);
    if (code === "ENOENT" || code === "ENOTDIR") {
      throw new BicistreamError("INPUT_MISSING", `${name} does not exist.`, { cause });
    }
    const why = code === "EACCES" || code === "EPERM" ? "permission denied" : (code ?? messageOf(cause));
    throw new BicistreamError("INPUT_UNREADABLE", `${name} cannot be read (${why}).`, { cause });
  };
