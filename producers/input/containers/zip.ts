import { buffer } from "node:stream/consumers";
import { crc32, createInflateRaw } from "node:zlib";
import yauzl from "yauzl";
import { sum } from "../../../common/collections.ts";
import { grouped, printable } from "../../../common/safe-text.ts";
import { BicistreamError, messageOf } from "../../../domain/errors.ts";
import { MOST_ARCHIVE_MEMBERS } from "../limits.ts";
import { decode } from "../text/encoding.ts";
import { type Content, CutOff, Damaged, type DiskFile, damaged } from "./content.ts";
import { readRange } from "./disk.ts";
import { inflated, overgrown } from "./inflate.ts";
import { isLitter } from "./signatures.ts";
import type { Skips } from "./skip.ts";

const OFFICE_PARTS = ["[Content_Types].xml", "META-INF/manifest.xml"];
const STORED = 0;

/**
 * The files in a zip, sorted by name. If the zip is cut off, these are the files that begin before the cut. Null for an
 * office document, which uses the zip format but is no archive.
 */
export async function membersOf(
  archive: Content,
  file: DiskFile,
  skips: Skips,
): Promise<{ members: Content[]; isCut: boolean } | null> {
  const directory = await directoryOf(file);
  const listed = (directory ?? (await membersBeforeCut(archive, file)))
    .map((member) => ({ ...member, path: decode(member.rawPath.toString("latin1")).replaceAll("\\", "/") }))
    .sort((a, b) => (a.path < b.path ? -1 : Number(a.path > b.path)));
  if (listed.some(({ path }) => OFFICE_PARTS.includes(path))) return null;
  const kept = listed
    .filter(({ path }) => !path.endsWith("/") && !isLitter(path))
    .filter(({ path }) => !stepsTo(path).some((step) => skips.leavesOut(`${archive.name}/${step}`)));
  if (sum(kept, ({ whole }) => whole?.sizeBytes ?? 0) > archive.allowanceBytes) throw overgrown(archive.name);

  const packedBytes = sum(kept, (member) => member.packedBytes) || 1;
  const members = kept.map((member) => {
    const share = member.packedBytes / packedBytes;
    const content: Content = {
      name: `${archive.name}/${printable(member.path)}`,
      named: false,
      weightBytes: Math.ceil(archive.weightBytes * share),
      allowanceBytes: archive.allowanceBytes * share,
      file: null,
      bytes: (onProgress) => bytesOf(content, file, member, onProgress),
    };
    return content;
  });
  return { members, isCut: !directory };
}

/**
 * Gives `a`, `a/b` and `a/b/c.csv` for `a/b/c.csv`. `--skip` may name a folder, and a zip need not list its folders.
 */
const stepsTo = (path: string): string[] =>
  printable(path)
    .split("/")
    .map((_, last, parts) => parts.slice(0, last + 1).join("/"));

/** Null if the zip ends before its directory does. */
async function directoryOf(file: DiskFile): Promise<Member[] | null> {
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
      const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
      members.push({
        rawPath: entry.fileNameRaw,
        dataStart: fileDataStart,
        packedBytes: entry.compressedSize,
        method: entry.compressionMethod,
        isEncrypted: entry.isEncrypted(),
        whole: { crc: entry.crc32, sizeBytes: entry.uncompressedSize },
      });
    }
    file.confirm(handle);
    return members;
  } catch (error) {
    file.confirm(handle);
    if (error instanceof BicistreamError) throw error;
    const why = messageOf(error).split(". ")[0]!.toLowerCase();
    // The second of these means that yauzl has found the directory of a zip that is stored inside this one.
    if (/^end of central directory record signature not found|^invalid comment length/.test(why)) return null;
    throw damaged(file.name, why, error);
  } finally {
    await release();
  }
}

/** We do not use yauzl's streams, because they check no CRC and would keep the archive open between readings. */
async function* bytesOf(content: Content, file: DiskFile, member: Member, onProgress?: (share: number) => void) {
  const { name } = content;
  const { dataStart, packedBytes, method, isEncrypted, whole } = member;
  if (isEncrypted || (method !== STORED && method !== DEFLATE)) {
    throw new Damaged(
      name,
      isEncrypted ? "is encrypted" : "is packed by a method other than deflate",
      "Unpack it first.",
    );
  }
  const packed = () => readRange(file, dataStart, dataStart + packedBytes, whole ? undefined : onProgress);
  let crc = 0;
  let sizeBytes = 0;
  try {
    for await (const chunk of method === STORED || packedBytes === 0
      ? packed()
      : inflated(name, packed, createInflateRaw)) {
      crc = crc32(chunk, crc);
      sizeBytes += chunk.length;
      if (sizeBytes > (whole?.sizeBytes ?? content.allowanceBytes)) break;
      if (whole) onProgress?.(sizeBytes / whole.sizeBytes);
      yield chunk;
    }
  } catch (error) {
    // If all of a member is there and yet its data ends early, the data is corrupt. The checks below say so.
    if (!(error instanceof CutOff)) throw error;
  }
  if (!whole) throw sizeBytes > content.allowanceBytes ? overgrown(name) : new CutOff(name);
  if (sizeBytes !== whole.sizeBytes) throw damaged(name, "its size is not the one recorded");
  if (crc !== whole.crc) throw damaged(name, "its checksum does not match");
}

/** One file in a zip. */
export interface Member {
  readonly rawPath: Buffer;
  readonly dataStart: number;
  readonly packedBytes: number;
  readonly method: number;
  readonly isEncrypted: boolean;
  /** The checksum and the unpacked size. Null if the zip is cut off before the member's end. */
  readonly whole: { readonly crc: number; readonly sizeBytes: number } | null;
}

const HEADER = "PK\x03\x04";
const HEADER_BYTES = 30;
/** A zip that was written as a stream has each member's checksum after the data, in a *descriptor*. */
const DESCRIPTOR = "PK\x07\x08";
const MOST_DESCRIPTOR_BYTES = 24;
const [ENCRYPTED, HAS_DESCRIPTOR] = [1, 8];
const DEFLATE = 8;
const SIZE_OF_ZIP64 = 0xffffffff;

/**
 * A zip's directory is at its end, so a zip that is cut off has none, and yauzl cannot open it. Each member also has a
 * header before its data, and this follows those.
 */
async function membersBeforeCut(archive: Content, file: DiskFile): Promise<Member[]> {
  const end = file.sizeBytes;
  const read = (start: number, length: number) =>
    buffer(readRange(file, Math.min(start, end), Math.min(start + length, end)));
  const members: Member[] = [];
  let unpackedBytes = 0;

  /** Unpacks a member whose header gives no size, to find where it ends. Null if it has no end. */
  async function measure(dataStart: number) {
    let zlib = createInflateRaw();
    let sizeBytes = 0;
    const unpacker = (options: object) => (zlib = createInflateRaw(options));
    try {
      for await (const { length } of inflated(file.name, () => readRange(file, dataStart, end), unpacker)) {
        sizeBytes += length;
        unpackedBytes += length;
        if (unpackedBytes > archive.allowanceBytes) throw overgrown(archive.name);
      }
    } catch (error) {
      if (error instanceof CutOff) return null;
      throw error;
    }
    return { packedBytes: zlib.bytesWritten, sizeBytes };
  }

  for (let at = 0; members.length <= MOST_ARCHIVE_MEMBERS; ) {
    const header = await read(at, HEADER_BYTES);
    if (header.length < HEADER_BYTES || header.indexOf(HEADER) !== 0) break;
    const [flags, method] = [header.readUInt16LE(6), header.readUInt16LE(8)];
    const stated = { packedBytes: header.readUInt32LE(18), sizeBytes: header.readUInt32LE(22) };
    const rawPath = await read(at + HEADER_BYTES, header.readUInt16LE(26));
    const dataStart = at + HEADER_BYTES + header.readUInt16LE(26) + header.readUInt16LE(28);
    if (dataStart >= end) break;
    const [isEncrypted, hasDescriptor] = [(flags & ENCRYPTED) !== 0, (flags & HAS_DESCRIPTOR) !== 0];
    const lacksSize = hasDescriptor || stated.packedBytes === SIZE_OF_ZIP64;
    const sizes = lacksSize && method === DEFLATE && !isEncrypted ? await measure(dataStart) : stated;
    const dataEnd = Math.min(end, dataStart + (sizes?.packedBytes ?? Infinity));
    const after = await read(dataEnd, MOST_DESCRIPTOR_BYTES + HEADER.length);
    const [holder, crcAt] = hasDescriptor ? [after, after.indexOf(DESCRIPTOR) === 0 ? 4 : 0] : [header, 14];
    const isWhole = sizes && dataStart + sizes.packedBytes <= end && crcAt + 4 <= holder.length;
    const whole = isWhole ? { crc: holder.readUInt32LE(crcAt), sizeBytes: sizes.sizeBytes } : null;
    members.push({ rawPath, dataStart, packedBytes: dataEnd - dataStart, method, isEncrypted, whole });
    if (!after.includes(HEADER)) break;
    at = dataEnd + after.indexOf(HEADER);
  }
  return members;
}
