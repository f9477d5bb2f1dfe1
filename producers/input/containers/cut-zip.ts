/**
 * A zip's directory is at its end, so a zip that is cut off has none, and yauzl cannot open it. Each member also has a
 * header before its data, and this file follows those.
 */
import { buffer } from "node:stream/consumers";
import { createInflateRaw } from "node:zlib";
import { MOST_ARCHIVE_MEMBERS } from "../limits.ts";
import { type Content, CutOff, type DiskFile } from "./content.ts";
import { readRange } from "./disk.ts";
import { inflated, overgrown } from "./inflate.ts";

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
export const DEFLATE = 8;
const SIZE_OF_ZIP64 = 0xffffffff;

export async function membersBeforeCut(archive: Content, file: DiskFile): Promise<Member[]> {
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
