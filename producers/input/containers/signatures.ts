/** Recognises the kind of a file by its first bytes, read as Latin-1. */
import { type Why, why } from "../../../messages/warnings/index.ts";

export const isGzip = (head: string): boolean => head.startsWith("\x1f\x8b");
export const isZip = (head: string): boolean => head.startsWith("PK\x03\x04") || head.startsWith("PK\x05\x06");
export const isParquet = (head: string): boolean => head.startsWith("PAR1");

const archive = (kind: string) => why("archive", kind);
const SPREADSHEET = why("spreadsheet");

const FOREIGN: readonly (readonly [offset: number, mark: string, what: Why | string])[] = [
  [0, "Rar!\x1a\x07", archive("RAR")],
  [0, "7z\xbc\xaf\x27\x1c", archive("7z")],
  [0, "\xfd7zXZ\0", archive("xz")],
  [0, "\x28\xb5\x2f\xfd", archive("Zstandard")],
  [0, "\x04\x22\x4d\x18", archive("LZ4")],
  [4, "1AY&SY", archive("bzip2")],
  [257, "ustar", archive("tar")],
  [0, "\xd0\xcf\x11\xe0", SPREADSHEET],
  [0, "PK\x03\x04", SPREADSHEET],
  [0, "PAR1", "is a Parquet file: export it as JSON Lines or CSV"],
  [0, "version https://git-lfs", "is a Git LFS pointer: fetch the file with git lfs pull"],
];

/**
 * If we recognise this kind of file but cannot read it, says what it is and what the user can do. Ordinary zips are
 * unpacked earlier, so a zip that gets here is an office document.
 */
export const foreignKind = (head: string): Why | string | undefined =>
  FOREIGN.find(([offset, mark]) => head.startsWith(mark, offset))?.[2];

const DATA_NAME = /\.(?:csv|tsv|json|jsonl|ndjson|parquet|gz|zip|rar|7z)$/i;
const NO_TABLE = /^\s*(?:$|<)|[^\t-\r\cZ-\xff]/;

/**
 * Whether a file that is named like data holds no text of a table: nothing, binary bytes or a server's error page. A
 * failed download leaves such a file. `text` is its start, as raw text.
 */
export const isFailedDownload = (name: string, text: string): boolean => DATA_NAME.test(name) && NO_TABLE.test(text);

const LITTER = /(?:^|\/)(?:__MACOSX(?:\/|$)|\._|(?:\.DS_Store|Thumbs\.db|desktop\.ini|_SUCCESS|\.[^/]*\.crc)$)/;

/** Files that macOS, Windows and Spark leave beside the data. They are skipped without a note. */
export const isLitter = (path: string): boolean => LITTER.test(path);

/** This file marks a folder to which bicistream has written results, and lists them. */
export const RESULTS_MARK = ".bicistream.json";
