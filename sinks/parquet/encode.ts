/** The only user of hyparquet-writer. */
import { ByteWriter, ParquetWriter } from "hyparquet-writer";
import type { Cell } from "../../domain/results.ts";

type Element = ConstructorParameters<typeof ParquetWriter>[0]["schema"][number];

/** How Parquet and pandas' metadata name each type. */
const TYPES = {
  /** Milliseconds since 1970. */
  timestamp: {
    parquet: {
      type: "INT64",
      converted_type: "TIMESTAMP_MILLIS",
      logical_type: { type: "TIMESTAMP", isAdjustedToUTC: true, unit: "MILLIS" },
    },
    pandas: ["datetimetz", "datetime64[ms]"],
  },
  /** Days since 1970. */
  date: {
    parquet: { type: "INT32", converted_type: "DATE", logical_type: { type: "DATE" } },
    pandas: ["date", "object"],
  },
  int: { parquet: { type: "INT32" }, pandas: ["int32", "Int32"] },
  long: { parquet: { type: "INT64" }, pandas: ["int64", "Int64"] },
  double: { parquet: { type: "DOUBLE" }, pandas: ["float64", "float64"] },
  text: {
    parquet: { type: "BYTE_ARRAY", converted_type: "UTF8", logical_type: { type: "STRING" } },
    pandas: ["unicode", "object"],
  },
} as const satisfies Record<string, { parquet: Omit<Element, "name">; pandas: readonly [string, string] }>;

export type ParquetType = keyof typeof TYPES;
export type ParquetColumn = readonly [name: string, type: ParquetType];
export type ParquetRows = readonly (readonly Cell[])[];

/** Without this, pandas shows times in UTC, and turns a column of integers that has an empty cell into floats. */
const pandasMetadata = (columns: readonly ParquetColumn[], timezone: string) =>
  JSON.stringify({
    index_columns: [],
    column_indexes: [],
    columns: columns.map(([name, type]) => ({
      name,
      field_name: name,
      pandas_type: TYPES[type].pandas[0],
      numpy_type: TYPES[type].pandas[1],
      metadata: type === "timestamp" ? { timezone } : null,
    })),
  });

function columnOf(rows: ParquetRows, index: number, type: ParquetType) {
  const convert = type === "text" ? String : type === "long" ? BigInt : Number;
  return rows.map((row) => {
    const cell = row[index] ?? null;
    return cell === null ? null : convert(cell);
  });
}

/** Generates a file with one part per row group, so that only one group is in memory and other tasks can run. */
export function* parquetParts(
  columns: readonly ParquetColumn[],
  groups: Iterable<ParquetRows>,
  timeZone: string,
): Generator<Uint8Array> {
  const bytes = new ByteWriter();
  const writer = new ParquetWriter({
    writer: bytes,
    schema: [
      { name: "root", num_children: columns.length },
      ...columns.map(([name, type]): Element => ({ name, repetition_type: "OPTIONAL", ...TYPES[type].parquet })),
    ],
    kvMetadata: [{ key: "pandas", value: pandasMetadata(columns, timeZone) }],
  });
  // The library tracks its position in the file separately from its position in the buffer, so we can rewind the
  // buffer. Its own file writer does the same.
  const take = () => {
    const part = bytes.getBytes().slice();
    bytes.index = 0;
    return part;
  };
  for (const rows of groups) {
    const columnData = columns.map(([name, type], index) => ({ name, data: columnOf(rows, index, type) }));
    // The library returns a promise only for a target that writes later, and ours is a buffer.
    void writer.write({ columnData, rowGroupSize: Math.max(1, rows.length) });
    yield take();
  }
  void writer.finish();
  yield take();
}
