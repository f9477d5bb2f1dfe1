/** Each is far above real use, and low enough that reaching it fits in a 512 MB heap. */

export const MB = 1024 * 1024;

/** A line or JSON value. Real ones stay under 1 MB: a day-long GPS track, or a snapshot of every station. */
export const MOST_RECORD_BYTES = 16 * MB;
export const MOST_NESTING = 64;
/** In one snapshot, catalogue file or replay. */
export const MOST_STATIONS = 10_000;
/** In one replay. Past these the input is most likely not what it seems. */
export const MOST_DATES = 10_000;
export const MOST_STATION_DATES = 3_000_000;
export const MOST_REJECTIONS = 500_000;
/** Of one CSV row. Past it, an opening quote is taken for a stray one. */
export const MOST_QUOTED_LINES = 100;
export const MOST_LINES_ABOVE_HEADER = 50;
/** A file that gives no good row among this many is not read to its end. */
export const MOST_ROWS_BEFORE_DATA = 100_000;

/** Of a Parquet file. pandas and Spark write about a million at most. */
export const MOST_ROW_GROUP_ROWS = 2_000_000;

export const MOST_ARCHIVE_DEPTH = 5;
export const MOST_ARCHIVE_MEMBERS = 50_000;
/** EMT's files shrink 6 to 15 times. */
export const MOST_EXPANSION = 200;
/** Any archive may grow to this, since small repetitive files shrink a great deal. */
export const FREE_EXPANSION_BYTES = 256 * MB;

/** User codes and trip ids; real ones have up to 64 characters. A longer one rejects its row. */
export const MOST_CODE_LENGTH = 128;
/** Longer names, and rejected rows, are shortened. */
export const MOST_NAME_LENGTH = 120;
export const MOST_SHOWN_LENGTH = 300;
