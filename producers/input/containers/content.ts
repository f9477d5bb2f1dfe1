import type { FileHandle } from "node:fs/promises";
import { BicistreamError, type ErrorCode } from "../../../domain/errors.ts";

/** A file that can be read at any position. It is open only while in use, since a folder may hold thousands. */
export interface DiskFile {
  readonly name: string;
  /** The size when the file was first seen, so that a file that is still growing gives the same bytes each time. */
  readonly sizeBytes: number;
  borrow(): Promise<{ readonly handle: FileHandle; release(): Promise<void> }>;
}

/** Bytes that can be read many times: a file, or the unpacked content of a compressed file or archive member. */
export interface Content {
  /** The name is safe to print. */
  readonly name: string;
  /** True if the user gave this file by name, and false if it was found in a folder or archive. */
  readonly named: boolean;
  /** This content's share of the size of the outermost file. It is used to show progress. */
  readonly weightBytes: number;
  /**
   * The most bytes that may be unpacked from this content. An archive divides its allowance among its members, so
   * nested archives cannot multiply it.
   */
  readonly allowanceBytes: number;
  /** Null when the content is packed inside another file. */
  readonly file: DiskFile | null;
  bytes(onProgress?: (share: number) => void): AsyncIterable<Buffer>;
}

/**
 * Says why a file cannot be used. The message is worded to follow the file's name. It stops the run if the user named
 * the file. A file that was only found in a folder or archive is skipped.
 */
export class NotData extends Error {
  constructor(
    message: string,
    readonly code: ErrorCode = "INPUT_EMPTY",
    /** The column names, for a table whose first bytes do not show them, such as a Parquet file. */
    readonly columns?: readonly string[],
  ) {
    super(message);
  }
}

export const damaged = (name: string, why: string, cause?: unknown): BicistreamError =>
  new BicistreamError("INPUT_UNREADABLE", `${name} is cut off or corrupt (${why}). Get a new copy of it.`, { cause });

export async function headOf(content: Content, lengthBytes: number): Promise<Buffer> {
  let head = Buffer.alloc(0);
  for await (const chunk of content.bytes()) {
    head = Buffer.concat([head, chunk.subarray(0, lengthBytes - head.length)]);
    if (head.length === lengthBytes) break;
  }
  return head;
}

/** Reads packed content to its end, because its checksum can only be checked there. Throws if it is damaged. */
export async function verify(content: Content): Promise<void> {
  if (!content.file) for await (const _ of content.bytes());
}
