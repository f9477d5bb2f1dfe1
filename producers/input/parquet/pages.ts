/**
 * hyparquet trusts each page's header. If a length is missing, it reads the same byte in an endless loop. If a count is
 * huge, it fills the memory. Both happen in code that cannot be interrupted, so we check the headers first. It
 * also ignores the checksum that a page may have.
 */
import { crc32 } from "node:zlib";
import type { AsyncBuffer, ColumnMetaData, PageHeader } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { BicistreamError } from "../../../domain/errors.ts";

const isWithin = (value: unknown, most: number): boolean =>
  Number.isInteger(value) && Number(value) >= 0 && Number(value) <= most;

/** Throws if a page of this column has a wrong checksum, or a length or a count that is missing or impossible. */
export async function checkPages(
  name: string,
  file: AsyncBuffer,
  column: ColumnMetaData,
  mostBytes: number,
): Promise<void> {
  const start = Number(column.dictionary_page_offset || column.data_page_offset);
  const view = new DataView(await file.slice(start, start + Number(column.total_compressed_size)));
  const reader = { view, offset: 0 };
  let valuesLeft = Number(column.num_values);
  while (valuesLeft > 0 && reader.offset < view.byteLength - 1) {
    const header = parquetHeader(reader);
    const fits = isWithin(header.compressed_page_size, view.byteLength - reader.offset);
    if (!fits || !isSound(header, valuesLeft, mostBytes)) throw new Error("a page's header makes no sense");
    const page = new Uint8Array(view.buffer, reader.offset, header.compressed_page_size);
    if (header.crc !== undefined && header.crc >>> 0 !== crc32(page, 0)) {
      throw new BicistreamError(
        "INPUT_UNREADABLE",
        `${name} is corrupt (a page's checksum is wrong). Get a new copy of it.`,
      );
    }
    reader.offset += header.compressed_page_size;
    valuesLeft -= (header.data_page_header ?? header.data_page_header_v2)?.num_values ?? 0;
  }
}

function isSound(header: PageHeader, valuesLeft: number, mostBytes: number): boolean {
  const { type, compressed_page_size: packedBytes, uncompressed_page_size: bytes } = header;
  if (!isWithin(bytes, mostBytes)) return false;
  // A dictionary may hold values that no row has, but each takes at least a bit.
  if (type === "DICTIONARY_PAGE") return isWithin(header.dictionary_page_header?.num_values, 8 * bytes);
  if (type === "DATA_PAGE") return isWithin(header.data_page_header?.num_values, valuesLeft);
  const page = header.data_page_header_v2;
  return (
    page !== undefined &&
    isWithin(page.num_values, valuesLeft) &&
    isWithin(page.num_nulls, page.num_values) &&
    isWithin(page.repetition_levels_byte_length, packedBytes) &&
    isWithin(page.definition_levels_byte_length, packedBytes)
  );
}
