import type { Row } from "../../../domain/row.ts";
import { MOST_NAME_LENGTH } from "../limits.ts";
import { shortened } from "../text/encoding.ts";
import type { Fields } from "../text/fields.ts";
import { detailsOf } from "./station.ts";

export const DETAIL_KEYS = ["name", "number", "latitude", "longitude", "totalbases"];

/** Remembers what one file of stock has said about its stations, so that a station row is only added for new details. */
export class StationChanges {
  readonly #fromSnapshots = new Map<string, unknown[]>();

  beforeReading(id: string, fields: Fields, rows: Row[]): void {
    const known = this.#fromSnapshots.get(id);
    if (known && DETAIL_KEYS.every((key, index) => comparable(fields.get(key)) === known[index])) return;
    this.#fromSnapshots.set(
      id,
      DETAIL_KEYS.map((key) => comparable(fields.get(key))),
    );
    rows.push({ kind: "station", station: { id, district: null, ...detailsOf(fields) } });
  }

  /** Most tables have only counts. A station row with no details would erase the name that another file gives. */
  beforeTableRow(id: string, fields: Fields, rows: Row[]): void {
    const before = rows.length;
    this.beforeReading(id, fields, rows);
    if (rows.length > before && Object.values(detailsOf(fields)).every((detail) => detail === null)) rows.pop();
  }
}

function comparable(value: unknown): unknown {
  const text = typeof value === "object" ? JSON.stringify(value) : value;
  return typeof text === "string" && text.length > MOST_NAME_LENGTH ? shortened(text, MOST_NAME_LENGTH) : text;
}
