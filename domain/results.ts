/** A cell of a result table. Null is an empty cell. */
export type Cell = number | string | null;

/** Null when there is nothing to divide by. */
export const meanOver = (total: number, count: number): number | null => (count > 0 ? total / count : null);

export interface Column {
  readonly name: string;
  /** The type of its cells. Absent means numbers. A station's id is a number or a text. */
  readonly type?: "station" | "date" | "text";
  /** Means and shares are written with two decimals. */
  readonly fractional?: boolean;
}

/** One finished table, sorted by its key columns. */
export interface Table {
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly Cell[])[];
}

/** What happened to every trip row. `read` is the sum of the next four fields. */
export interface Ledger {
  readonly read: number;
  readonly counted: number;
  readonly filtered: number;
  readonly duplicates: number;
  readonly rejected: number;
  /** How many trips have begun and not ended, before any filter. They are not in `read`. Absent if there is none. */
  readonly open?: number;
}

/** A row of `plan.csv`. */
export interface PlannedMove {
  readonly dayType: "weekday" | "weekend";
  readonly band: number;
  readonly origin: string;
  readonly destination: string;
  readonly bikes: number;
  /** In a straight line. */
  readonly km: number;
}

/** What a replay would change in a pipeline. */
export interface Preview {
  /** The names of the files that it would publish, and of those whose place they would take. */
  readonly published: readonly string[];
  readonly replaced: readonly string[];
  /** The local dates on which a trip or a reading would change, with their numbers before any filter. */
  readonly dates: readonly {
    readonly date: string;
    readonly tripsBefore: number;
    readonly tripsAfter: number;
    readonly readingsBefore: number;
    readonly readingsAfter: number;
  }[];
}
