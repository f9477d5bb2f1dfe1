import type { AlertRecord, Result, StationWindowResult, StockHourResult } from "./outputs.ts";
import { form, Unreadable, ValueReader } from "./reader.ts";
import { HEADER_BYTES, Schema } from "./schema.ts";

export const stationWindowSchema = Schema.load<StationWindowResult>("station-window");
export const stockHourSchema = Schema.load<StockHourResult>("stock-hour");
export const alertSchema = Schema.load<AlertRecord>("alert");

export const OUTPUT_SCHEMAS: readonly Schema<never>[] = [stationWindowSchema, stockHourSchema, alertSchema];

/** What formats 1 and 2 wrote. Never edit these. */
export const RELEASED_OUTPUTS = ["station-window-format-2", "text-station-window", "alert-format-2"];

export const encodeResult = (result: Result): Uint8Array =>
  result.size === "stock_hour" ? stockHourSchema.encode(result) : stationWindowSchema.encode(result);

const encoder = new ValueReader(
  OUTPUT_SCHEMAS.map((schema) => form(schema, (value) => schema.encode(value))),
  RELEASED_OUTPUTS,
);

/** A stored result or alert as we would write it now. Any other value is returned as it is. */
export function inPresentSchema(value: Buffer): Uint8Array {
  const isPresent = ({ header }: Schema<never>) =>
    value.length >= HEADER_BYTES && header.compare(value, 0, HEADER_BYTES) === 0;
  const present = OUTPUT_SCHEMAS.some(isPresent) ? value : encoder.read(value);
  return present instanceof Unreadable ? value : present;
}
