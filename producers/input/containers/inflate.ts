import { pipeline, type Transform } from "node:stream";
import { createGunzip } from "node:zlib";
import { BicistreamError, messageOf } from "../../../domain/errors.ts";
import { MOST_EXPANSION } from "../limits.ts";
import { type Content, damaged } from "./content.ts";

/** Each chunk is handed to zlib's thread and back. With the default of 16 kB, that takes most of the time. */
export const INFLATE_OPTIONS = { chunkSize: 256 * 1024 };

export function gunzipped(packed: Content): Content {
  return {
    ...packed,
    file: null,
    async *bytes(onProgress) {
      let sizeBytes = 0;
      for await (const chunk of inflated(packed.name, packed.bytes(onProgress), createGunzip(INFLATE_OPTIONS))) {
        sizeBytes += chunk.length;
        if (sizeBytes > packed.allowanceBytes) throw overgrown(packed.name);
        yield chunk;
      }
    },
  };
}

export async function* inflated(name: string, bytes: AsyncIterable<Buffer>, zlib: Transform): AsyncGenerator<Buffer> {
  try {
    // `pipeline` passes an error of either stream on to the last stream, so both kinds are thrown here.
    yield* pipeline(bytes, zlib, () => {});
  } catch (error) {
    throw error instanceof BicistreamError ? error : damaged(name, messageOf(error), error);
  }
}

export function overgrown(name: string): BicistreamError {
  const message = `${name} unpacks to more than ${MOST_EXPANSION} times its size. If you trust it, unpack it first.`;
  return new BicistreamError("INPUT_LIMIT", message);
}
