/** Framings that other clients write. What a broker writes is in `test/faults/compression.test.ts`. */
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { decompress, MOST_UNPACKED_BYTES } from "../../kafka/decompress.ts";

const [GZIP, SNAPPY, LZ4, ZSTD] = [1, 2, 3, 4];
const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");

/** "ab", then six bytes from two back, then "cdefg". */
const LZ4_BLOCK = "0b000000 22 6162 0200 50 6364656667";
const LZ4_STORED = "02000080 6869";

describe("a compressed batch", () => {
  test.each([
    ["one bare snappy block", SNAPPY, "08 04 6162 09 02", "abababab"],
    [
      "snappy blocks in xerial's framing",
      SNAPPY,
      "82534e4150505900 00000001 00000001 00000003 010061 00000003 010062",
      "ab",
    ],
    ["lz4 blocks, packed and stored", LZ4, `04224d18 60 40 00 ${LZ4_BLOCK} ${LZ4_STORED} 00000000`, "ababababcdefghi"],
    ["lz4 with its content size", LZ4, `04224d18 68 40 0200000000000000 00 ${LZ4_STORED} 00000000`, "hi"],
    [
      "lz4 with checksums",
      LZ4,
      `04224d18 74 40 00 ${LZ4_STORED} ffffffff ${LZ4_BLOCK} ffffffff 00000000 ffffffff`,
      "hiababababcdefg",
    ],
    ["a zstd run of one byte", ZSTD, "28b52ffd 00 58 2b0000 61", "aaaaa"],
  ])("is read: %s", (_, codec, packed, text) => {
    expect(decompress(codec, hex(packed))?.toString()).toBe(text);
  });

  test.each([
    ["an unknown codec", 5, () => hex("00")],
    ["lz4 that is cut off", LZ4, () => hex(`04224d18 60 40 00 ${LZ4_BLOCK}`)],
    ["gzip past the limit", GZIP, () => gzipSync(Buffer.alloc(MOST_UNPACKED_BYTES + 1), { level: 1 })],
    ["snappy that claims 2 GB", SNAPPY, () => hex("ffffffff07 0061")],
    // Runs of 128 kB each.
    [
      "zstd past the limit",
      ZSTD,
      () => hex(`28b52ffd 00 58 ${"020010 61".repeat(MOST_UNPACKED_BYTES / 2 ** 17)} 0b0000 61`),
    ],
  ])("is refused: %s", (_, codec, packed) => {
    expect(decompress(codec, packed()) === null).toBe(true);
  });
});
