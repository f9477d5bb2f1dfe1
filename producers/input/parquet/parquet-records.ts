import { crc32 } from "node:zlib";
import {
  type AsyncBuffer,
  type ColumnMetaData,
  type FileMetaData,
  type PageHeader,
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
  type SchemaElement,
} from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { compressors } from "hyparquet-compressors";
import { entry } from "../../../common/collections.ts";
import { grouped } from "../../../common/safe-text.ts";
import { BicistreamError, messageOf } from "../../../domain/errors.ts";
import { type Content, type DiskFile, damaged } from "../containers/content.ts";
import { readRange } from "../containers/disk.ts";
import { overgrown } from "../containers/inflate.ts";
import { MOST_ROW_GROUP_ROWS } from "../limits.ts";
import { keyOf } from "../text/fields.ts";
import type { RecordSink, Records } from "../text/records.ts";

const ROWS_PER_BATCH = 1000;

export interface ParquetTable {
  readonly names: readonly string[];
  has(key: string): boolean;
  /** The rows, with only these columns. The row number is given as the line number. */
  records(keys: readonly string[]): Records;
}

/** Reads only the footer. `file` holds the bytes of `content`. */
export async function openParquet(content: Content, file: DiskFile): Promise<ParquetTable> {
  const bytes = asyncBufferOf(file);
  const checked = <Value>(work: Promise<Value>) =>
    work.catch((error: unknown) => {
      throw error instanceof BicistreamError ? error : damaged(content.name, messageOf(error), error);
    });
  const metadata = await checked(parquetMetadataAsync(bytes));
  checkSize(content, metadata);
  const { children } = await checked(Promise.resolve(metadata).then(parquetSchema));
  // Reversed, so that the first of two columns with one key wins, as in a CSV file.
  const elements = new Map(children.toReversed().map(({ element }) => [keyOf(element.name), element]));
  const sound = new Set<ColumnMetaData>();

  async function* read(keys: readonly string[], sink: RecordSink): AsyncGenerator<number> {
    const wanted = [...elements].filter(([key]) => keys.includes(key));
    const columns = wanted.map(([, { name }]) => name);
    // The first reading is made on opening, so a damaged page is found before any row is handed on.
    for (const { meta_data: column } of metadata.row_groups.flatMap((group) => group.columns)) {
      if (!column || sound.has(column) || !columns.includes(column.path_in_schema?.[0] ?? "")) continue;
      await checked(checkPages(content.name, bytes, column, content.allowanceBytes));
      sound.add(column);
    }
    let rowStart = 0;
    for (const group of metadata.row_groups) {
      const rows = Number(group.num_rows);
      const values = await checked(columnsOf({ file: bytes, metadata, columns, rowStart, rowEnd: rowStart + rows }));
      if (columns.some((name) => (values.get(name)?.length ?? 0) !== rows))
        throw damaged(content.name, "a column is short");
      const cells = new Map(
        wanted.map(([key, element]) => [key, { of: values.get(element.name), plain: plainValueOf(element) }]),
      );
      for (let row = 0; row < rows; row++) {
        const get = (key: string) => {
          const column = cells.get(key);
          return column?.plain(column.of?.[row]);
        };
        sink.record({ get }, rowStart + row + 1, () =>
          JSON.stringify(Object.fromEntries(wanted.map(([key, { name }]) => [name, get(key)]))),
        );
        if ((row + 1) % ROWS_PER_BATCH === 0) yield Math.min(0.999, (rowStart + row) / Number(metadata.num_rows));
      }
      rowStart += rows;
    }
    yield 1;
  }
  return {
    names: children.map(({ element }) => element.name),
    has: (key) => elements.has(key),
    records: (keys) => (sink) => read(keys, sink),
  };
}

/** A row group is decoded whole, so its size decides the memory that is needed. */
function checkSize(content: Content, { row_groups }: FileMetaData): void {
  if (row_groups.some(({ num_rows }) => num_rows > MOST_ROW_GROUP_ROWS)) {
    const problem = `${content.name} has a row group of more than ${grouped(MOST_ROW_GROUP_ROWS)} rows.`;
    throw new BicistreamError("INPUT_LIMIT", `${problem} Write it again with a smaller row_group_size.`);
  }
  if (row_groups.some(({ total_byte_size }) => total_byte_size > content.allowanceBytes)) throw overgrown(content.name);
}

/** Reads the values as one array for each column. That takes far less memory than one object for each row. */
async function columnsOf(options: Parameters<typeof parquetRead>[0]): Promise<Map<string, unknown[]>> {
  const { rowStart: first = 0, rowEnd = 0 } = options;
  const columns = new Map<string, unknown[]>();
  if (rowEnd === first) return columns;
  await parquetRead({
    ...options,
    compressors,
    onChunk({ columnName, columnData, rowStart }) {
      const column = entry(columns, columnName, () => []);
      for (let i = 0; i < columnData.length; i++) column[rowStart - first + i] = columnData[i];
    },
  });
  return columns;
}

const asyncBufferOf = (file: DiskFile): AsyncBuffer => ({
  byteLength: file.sizeBytes,
  async slice(start, end = file.sizeBytes) {
    if (!(start >= 0 && start <= end && end <= file.sizeBytes)) throw damaged(file.name, "it points outside itself");
    const bytes = new Uint8Array(end - start);
    let at = 0;
    for await (const chunk of readRange(file, start, end)) {
      bytes.set(chunk, at);
      at += chunk.length;
    }
    return bytes.buffer;
  },
});

const PER_MILLISECOND = { MILLIS: 1, MICROS: 1e3, NANOS: 1e6 };

/** Turns a column's values into the numbers and text that a CSV or JSON file would hold. */
function plainValueOf({
  logical_type: logical,
  converted_type: converted,
}: SchemaElement): (value: unknown) => unknown {
  const olderUnit = converted === "TIME_MILLIS" ? "MILLIS" : converted === "TIME_MICROS" ? "MICROS" : null;
  const timeUnit = logical?.type === "TIME" ? logical.unit : olderUnit;
  const isDate = logical?.type === "DATE" || converted === "DATE";
  // pandas writes a time with no zone as if it were UTC, and marks it so. Cutting off the `Z` makes it local again.
  const isLocal = logical?.type === "TIMESTAMP" && !logical.isAdjustedToUTC;
  const end = isDate ? 10 : isLocal ? -1 : undefined;

  return (value) => {
    if (value === null || value === undefined || Number.isNaN(value)) return null;
    if (timeUnit) return isoText(new Date(Number(value) / PER_MILLISECOND[timeUnit])).slice(11, -1);
    if (value instanceof Date) return isoText(value).slice(0, end);
    // A long id would lose its last digits as a number.
    return typeof value === "bigint" ? (Number.isSafeInteger(Number(value)) ? Number(value) : String(value)) : value;
  };
}

const isoText = (date: Date): string => (Number.isNaN(date.getTime()) ? "impossible" : date.toISOString());

const isWithin = (value: unknown, most: number): boolean =>
  Number.isInteger(value) && Number(value) >= 0 && Number(value) <= most;

/**
 * Throws if a page of this column has a wrong checksum, or a length or a count that is missing or impossible. hyparquet
 * trusts each page's header. If a length is missing, it reads the same byte in an endless loop. If a count is huge, it
 * fills the memory. Both happen in code that cannot be interrupted. It also ignores the checksum that a page may have.
 */
async function checkPages(name: string, file: AsyncBuffer, column: ColumnMetaData, mostBytes: number): Promise<void> {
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
      const message = `${name} is corrupt (a page's checksum is wrong). Get a new copy of it.`;
      throw new BicistreamError("INPUT_UNREADABLE", message);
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
