import { pipeline, type Transform } from "node:stream";
import { constants, createGunzip, type ZlibOptions } from "node:zlib";
import { BicistreamError, codeOf, messageOf } from "../../../domain/errors.ts";
import { MB, MOST_EXPANSION } from "../limits.ts";
import { type Content, CutOff, damaged, upToCut } from "./content.ts";

/** Each chunk is handed to zlib's thread and back. With the default of 16 kB, that takes most of the time. */
const INFLATE_OPTIONS = { chunkSize: 256 * 1024 };

export function gunzipped(packed: Content): Content {
  return {
    ...packed,
    file: null,
    async *bytes(onProgress) {
      let sizeBytes = 0;
      let ending = Buffer.alloc(4);
      async function* bytes() {
        for await (const chunk of upToCut(packed).bytes(onProgress)) {
          ending = Buffer.concat([ending, chunk.subarray(-4)]).subarray(-4);
          yield chunk;
        }
      }
      try {
        for await (const chunk of inflated(packed.name, bytes, createGunzip)) {
          sizeBytes += chunk.length;
          if (sizeBytes > packed.allowanceBytes) throw overgrown(packed.name);
          yield chunk;
        }
      } catch (error) {
        // A wrong bit can also make the data run past the end. But then the file still ends with its unpacked size.
        const hasSize = Math.abs(ending.readUInt32LE() - (sizeBytes % 2 ** 32)) <= Math.min(MB, 1024 + 4 * sizeBytes);
        throw error instanceof CutOff && hasSize ? damaged(packed.name, "its data runs past its end") : error;
      }
    },
  };
}

/** Throws `CutOff` if the packed bytes end early, after yielding all that they hold. */
export async function* inflated(
  name: string,
  packed: () => AsyncIterable<Buffer>,
  unpacker: (options: ZlibOptions) => Transform,
): AsyncGenerator<Buffer> {
  // `pipeline` passes an error of either stream on to the last stream, so both kinds are thrown from that.
  const unpacked = (options: ZlibOptions): AsyncIterable<Buffer> => pipeline(packed(), unpacker(options), () => {});
  let givenBytes = 0;
  try {
    for await (const chunk of unpacked(INFLATE_OPTIONS)) {
      givenBytes += chunk.length;
      yield chunk;
    }
  } catch (error) {
    if (error instanceof BicistreamError) throw error;
    if (codeOf(error) !== "Z_BUF_ERROR") throw damaged(name, messageOf(error), error);
    // A stream that fails drops what it has buffered, and how much that is depends on timing. Every reading must give
    // the same rows, so the rest comes from a second stream, which does not fail at the cut.
    for await (const chunk of unpacked({ ...INFLATE_OPTIONS, finishFlush: constants.Z_SYNC_FLUSH })) {
      if (chunk.length > givenBytes) yield chunk.subarray(givenBytes);
      givenBytes = Math.max(0, givenBytes - chunk.length);
    }
    throw new CutOff(name);
  }
}

export function overgrown(name: string): BicistreamError {
  const message = `${name} unpacks to more than ${MOST_EXPANSION} times its size. If you trust it, unpack it first.`;
  return new BicistreamError("INPUT_LIMIT", message);
}
