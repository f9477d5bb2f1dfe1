import type { Row } from "../../../domain/row.ts";
import type { Fit } from "../layouts/layout.ts";
import type { Fields } from "../text/fields.ts";
import type { RecordSink } from "../text/records.ts";
import { reasonOf } from "../values/fault.ts";
import type { Notation } from "../values/notation.ts";
import { rejectedRecord } from "./rejections.ts";
import { StationChanges } from "./station-changes.ts";
import { StockRows } from "./stock-row.ts";
import { readTripRow } from "./trip-row.ts";

/** Turns each record of a table that has a layout into exactly one trip, reading or rejection. */
export class TableReader implements RecordSink {
  readonly #file: string;
  readonly #table: Fit;
  readonly #notation: Notation;
  readonly #stockRows: StockRows | null;
  readonly #news = new StationChanges();
  readonly #rows: Row[] = [];

  constructor(file: string, table: Fit, notation: Notation) {
    this.#file = file;
    this.#table = table;
    this.#notation = notation;
    this.#stockRows = table.columns.layout.holds === "stock" ? new StockRows(table.columns, notation) : null;
  }

  /** The rows since the last call. */
  drain(): Row[] {
    return this.#rows.splice(0);
  }

  record(fields: Fields, line: number, raw: string | (() => string)): void {
    this.#notation.line = line;
    try {
      const row = this.#stockRows?.read(fields) ?? readTripRow(fields, this.#table.columns, this.#notation);
      if (row.kind === "reading") this.#news.beforeTableRow(row.station, fields, this.#rows);
      this.#rows.push(row);
    } catch (thrown) {
      this.unreadable(reasonOf(thrown), line, typeof raw === "string" ? raw : raw());
    }
  }

  unreadable(reason: string, line: number, raw: string): void {
    // Nothing in the shape of `maria` or `1234` shows it to be a user.
    const text = this.#table.found.includes("user") ? "(not shown, because the row names a user)" : raw;
    this.#rows.push(
      rejectedRecord({ what: this.#stockRows ? "reading" : "trip", file: this.#file, line, reason }, text),
    );
  }
}
