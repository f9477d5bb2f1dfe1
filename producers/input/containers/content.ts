import type { FileHandle } from "node:fs/promises";
import { BicistreamError, type ErrorCode } from "../../../domain/errors.ts";

/** A file that can be read at any position. Opened only while in use, since a folder may hold thousands. */
export interface DiskFile {
  readonly name: string;
  /** As first seen, so that a file that is still growing reads the same each time. */
  readonly sizeBytes: number;
  borrow(): Promise<{ readonly handle: FileHandle; release(): Promise<void> }>;
}

/** Bytes that can be read again and again: a file, or what is packed in one. */
export interface Content {
  /** Safe to print. */
  readonly name: string;
  /** The user asked for this very file, rather than for a folder or archive that holds it. */
  readonly named: boolean;
  /** Its share of the outermost file's size. */
  readonly weightBytes: number;
  /** How much may be unpacked from it. Shared out among members, so that nesting multiplies nothing. */
  readonly allowanceBytes: number;
  /** Null when it is packed in something else. */
  readonly file: DiskFile | null;
  bytes(onProgress?: (share: number) => void): AsyncIterable<Buffer>;
}

/** Why a file is of no use, worded to follow its name: an error for a named file, a note for one merely found. */
export class NotData extends Error {
  constructor(
    message: string,
    readonly code: ErrorCode = "INPUT_EMPTY",
    /** Of a table whose first bytes do not show them. */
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

/** An archive's checksum comes at its end. */
export async function verify(content: Content): Promise<void> {
  if (!content.file) for await (const _ of content.bytes());
}
