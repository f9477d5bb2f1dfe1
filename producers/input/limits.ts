/** Each limit is far above what real data needs, and low enough that input at the limit fits in a 512 MB heap. */

export const MB = 1024 * 1024;

/** The longest line or JSON value. Real ones stay under 1 MB, even a day's GPS track or a snapshot of all stations. */
export const MOST_RECORD_BYTES = 16 * MB;
export const MOST_NESTING = 64;
/** The most stations in one snapshot, catalogue file or replay. */
export const MOST_STATIONS = 10_000;
/** These four limits apply to one replay. Input that exceeds them is probably not what it seems to be. */
export const MOST_DATES = 10_000;
export const MOST_STATION_DATES = 3_000_000;
export const MOST_REJECTIONS = 500_000;
/** The open trips that wait for their ends at one time. */
export const MOST_OPEN_TRIPS = 1_000_000;
/** The most lines in one CSV row. A quote that is still open after so many lines is treated as a mistake. */
export const MOST_QUOTED_LINES = 100;
export const MOST_LINES_ABOVE_HEADER = 50;
/** A file that gives no good row among this many is not read to its end. */
export const MOST_ROWS_BEFORE_DATA = 100_000;

/** The most rows in a row group of a Parquet file. pandas and Spark write about a million at most. */
export const MOST_ROW_GROUP_ROWS = 2_000_000;

export const MOST_ARCHIVE_DEPTH = 5;
export const MOST_ARCHIVE_MEMBERS = 50_000;
/** An archive may unpack to this many times its size. EMT's files unpack to between 6 and 15 times theirs. */
export const MOST_EXPANSION = 200;
/** Any archive may unpack to this size, whatever its own, because small repetitive files compress very well. */
export const FREE_EXPANSION_BYTES = 256 * MB;

/** The longest user code or trip id. Real ones have up to 64 characters. A row with a longer code is rejected. */
export const MOST_CODE_LENGTH = 128;
/** Longer names are shortened. */
export const MOST_NAME_LENGTH = 120;
