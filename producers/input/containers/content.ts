import type { FileHandle } from "node:fs/promises";
import { BicistreamError, type ErrorCode } from "../../../domain/errors.ts";
import { type Why, why, whyText } from "../../../messages/warnings/index.ts";

/** A file that can be read at any position. It is open only while in use, since a folder may hold thousands. */
export interface DiskFile {
  readonly name: string;
  /** The size when the file was first seen, so that a file that is still growing gives the same bytes each time. */
  readonly sizeBytes: number;
  borrow(): Promise<{ readonly handle: FileHandle; release(): Promise<void> }>;
  /** Throws if the bytes may differ from when the file was first seen. Call it after reading, and before using them. */
  confirm(handle: FileHandle): void;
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
  /** The value of `--encoding`, if it was given. */
  readonly encoding?: string | undefined;
  /** The header that its CSV goes on under, if it has none of its own: that of the file that it was rotated from. */
  readonly header?: string | null | undefined;
  /** Set on content from `upToCut`, once it has been read to a cut. */
  readonly isCut?: boolean;
  /** Throws `Damaged`. If that is a `CutOff`, it comes after every byte that can be unpacked. */
  bytes(onProgress?: (share: number) => void): AsyncIterable<Buffer>;
}

/**
 * Says why a file cannot be used. The message is worded to follow the file's name. It stops the run if the user named
 * the file. A file that was only found in a folder or archive is skipped.
 */
export class NotData extends Error {
  readonly why: Why;

  constructor(
    cause: Why | string,
    readonly code: ErrorCode = "INPUT_EMPTY",
    /** The column names, for a table whose first bytes do not show them, such as a Parquet file. */
    readonly columns?: readonly string[],
  ) {
    super(typeof cause === "string" ? cause : whyText(cause));
    this.why = typeof cause === "string" ? why("other", cause) : cause;
  }
}

/** A file that is data, or may be, and that cannot be read. A run that skips it is incomplete. */
export class UnreadData extends NotData {}

/** An archive or a Parquet file whose bytes cannot be unpacked. */
export class Damaged extends BicistreamError {
  constructor(
    name: string,
    /** Worded to follow the file's name. */
    readonly why: string,
    remedy = "Get a new copy of it.",
    cause?: unknown,
  ) {
    super("INPUT_UNREADABLE", `${name} ${why}. ${remedy}`, { cause });
  }
}

/** An archive that ends early. Unlike the bytes of a corrupt archive, those before the cut can be trusted. */
export class CutOff extends Damaged {
  constructor(name: string) {
    super(name, "is cut off");
  }
}

export const damaged = (name: string, detail: string, cause?: unknown): Damaged =>
  new Damaged(name, `is cut off or corrupt (${detail})`, undefined, cause);

/** The same content, which ends at a cut instead of throwing. */
export function upToCut(content: Content): Content {
  if (content.file) return content;
  const kept = {
    ...content,
    isCut: false,
    async *bytes(onProgress?: (share: number) => void) {
      try {
        yield* content.bytes(onProgress);
      } catch (error) {
        if (!(error instanceof CutOff)) throw error;
        kept.isCut = true;
      }
    },
  };
  return kept;
}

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
