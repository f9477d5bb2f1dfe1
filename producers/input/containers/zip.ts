import zlib from "node:zlib";
import slowCrc from "crc-32";
import yauzl from "yauzl";
import { BicistreamError, messageOf } from "../../../domain/errors.ts";
import { grouped, printable } from "../../../domain/text.ts";
import { MOST_ARCHIVE_MEMBERS } from "../limits.ts";
import { decode } from "../text/encoding.ts";
import { type Content, type DiskFile, damaged } from "./content.ts";
import { readRange } from "./disk.ts";
import { INFLATE_OPTIONS, inflated, overgrown } from "./inflate.ts";
import { isLitter } from "./signatures.ts";
import type { Skips } from "./skip.ts";

// Node.js has `zlib.crc32` only since version 20.15.
const crc32 = zlib.crc32 ?? ((bytes: Buffer, crc: number) => slowCrc.buf(bytes, crc) >>> 0);

interface Member {
  readonly path: string;
  readonly entry: yauzl.Entry;
  readonly dataStart: number;
}

const OFFICE_PARTS = ["[Content_Types].xml", "META-INF/manifest.xml"];

/** The files in a zip, sorted by name. Null for an office document, which uses the zip format but is no archive. */
export async function membersOf(archive: Content, file: DiskFile, skips: Skips): Promise<Content[] | null> {
  const listed = await directoryOf(file);
  if (listed.some(({ path }) => OFFICE_PARTS.includes(path))) return null;
  const members = listed.filter(
    ({ path }) => !stepsTo(path).some((step) => skips.leavesOut(`${archive.name}/${step}`)),
  );
  const total = (size: "compressedSize" | "uncompressedSize") => members.reduce((sum, m) => sum + m.entry[size], 0);
  if (total("uncompressedSize") > archive.allowanceBytes) throw overgrown(archive.name);

  const packedBytes = total("compressedSize") || 1;
  return members.map((member) => {
    const name = `${archive.name}/${printable(member.path)}`;
    const share = member.entry.compressedSize / packedBytes;
    return {
      name,
      named: false,
      weightBytes: Math.ceil(archive.weightBytes * share),
      allowanceBytes: archive.allowanceBytes * share,
      file: null,
      bytes: (onProgress) => bytesOf(name, file, member, onProgress),
    };
  });
}

/**
 * Gives `a`, `a/b` and `a/b/c.csv` for `a/b/c.csv`. `--skip` may name a folder, and a zip need not list its folders.
 */
const stepsTo = (path: string): string[] =>
  printable(path)
    .split("/")
    .map((_, last, parts) => parts.slice(0, last + 1).join("/"));

async function directoryOf(file: DiskFile): Promise<Member[]> {
  const { handle, release } = await file.borrow();
  try {
    // We decode the names ourselves, because yauzl refuses names such as `../a.json`. Such a name is only dangerous to
    // a program that extracts files under their names, and we do not.
    const zip = await yauzl.fromFdPromise(handle.fd, { autoClose: false, decodeStrings: false });
    if (zip.entryCount > MOST_ARCHIVE_MEMBERS) {
      const message = `${file.name} holds more than ${grouped(MOST_ARCHIVE_MEMBERS)} files. Unpack it first.`;
      throw new BicistreamError("INPUT_LIMIT", message);
    }
    const members: Member[] = [];
    for await (const entry of zip.eachEntry()) {
      const path = decode(entry.fileNameRaw.toString("latin1")).replaceAll("\\", "/");
      if (path.endsWith("/") || isLitter(path)) continue;
      const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
      members.push({ path, entry, dataStart: fileDataStart });
    }
    return members.sort((a, b) => (a.path < b.path ? -1 : Number(a.path > b.path)));
  } catch (error) {
    if (error instanceof BicistreamError) throw error;
    throw damaged(file.name, messageOf(error).split(". ")[0]!.toLowerCase(), error);
  } finally {
    await release();
  }
}

/** We do not use yauzl's streams, because they check no CRC and would keep the archive open between readings. */
async function* bytesOf(name: string, file: DiskFile, member: Member, onProgress?: (share: number) => void) {
  const { entry, dataStart } = member;
  if (!entry.canDecodeFileData()) {
    const why = entry.isEncrypted() ? "is encrypted" : "is packed by a method other than deflate";
    throw new BicistreamError("INPUT_UNREADABLE", `${name} ${why}. Unpack it first.`);
  }
  const packed = readRange(file, dataStart, dataStart + entry.compressedSize);
  const stored = entry.compressionMethod === 0 || entry.compressedSize === 0;
  let crc = 0;
  let sizeBytes = 0;
  for await (const chunk of stored ? packed : inflated(name, packed, zlib.createInflateRaw(INFLATE_OPTIONS))) {
    crc = crc32(chunk, crc);
    sizeBytes += chunk.length;
    if (sizeBytes > entry.uncompressedSize) break;
    onProgress?.(sizeBytes / entry.uncompressedSize);
    yield chunk;
  }
  if (sizeBytes !== entry.uncompressedSize) throw damaged(name, "its size is not the one recorded");
  if (crc !== entry.crc32) throw damaged(name, "its checksum does not match");
}
