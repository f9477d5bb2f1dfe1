import { type FileHandle, mkdtemp, open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { BicistreamError, codeOf } from "../../../domain/errors.ts";
import type { DiskFile } from "./content.ts";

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
    let sizeBytes = 0;
    for await (const chunk of bytes) {
      await handle.appendFile(chunk).catch(failure);
      sizeBytes += chunk.length;
    }
    return { name, sizeBytes, borrow: async () => ({ handle, release: async () => {} }) };
  }

  async close(): Promise<void> {
    await Promise.all(this.#handles.splice(0).map((handle) => handle.close()));
  }

  async #create(): Promise<FileHandle> {
    const folder = await mkdtemp(join(tmpdir(), "bicistream-"));
    try {
      const handle = await open(join(folder, "spool"), "wx+", 0o600);
      this.#handles.push(handle);
      return handle;
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }
}
