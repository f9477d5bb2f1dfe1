import type {
  AlertRecord,
  Result,
  StationWindowResult,
  StockHourResult,
  Watermark,
  WindowEncoders,
  WindowResult,
} from "./outputs.ts";
import { form, Unreadable, ValueReader } from "./reader.ts";
import { HEADER_BYTES, hasMarker, Schema } from "./schema.ts";

export const stationWindowSchema = Schema.load<StationWindowResult>("station-window");
export const stockHourSchema = Schema.load<StockHourResult>("stock-hour");
export const alertSchema = Schema.load<AlertRecord>("alert");
const windowSchema = Schema.load<WindowResult>("window");
const watermarkSchema = Schema.load<Watermark>("watermark");

export const OUTPUT_SCHEMAS: readonly Schema<never>[] = [
  windowSchema,
  watermarkSchema,
  stationWindowSchema,
  stockHourSchema,
  alertSchema,
];

/** What formats 1 and 2 wrote. Never edit these. */
export const RELEASED_OUTPUTS = ["station-window-format-2", "text-station-window", "alert-format-2"];

export const encodeResult = (result: Result): Uint8Array =>
  result.size === "stock_hour" ? stockHourSchema.encode(result) : stationWindowSchema.encode(result);

export const WINDOW_ENCODERS: WindowEncoders = {
  window: (result) => windowSchema.encode(result),
  watermark: (watermark) => watermarkSchema.encode(watermark),
};

const encoder = new ValueReader(
  OUTPUT_SCHEMAS.map((schema) => form(schema, (value) => schema.encode(value))),
  RELEASED_OUTPUTS,
);

/** A stored result or alert as we would write it now. Any other value is returned as it is. */
export function inPresentSchema(value: Buffer): Buffer {
  const isPresent = ({ header }: Schema<never>) => header.compare(value, 0, HEADER_BYTES) === 0;
  if (!hasMarker(value) || OUTPUT_SCHEMAS.some(isPresent)) return value;
  const present = encoder.read(value);
  return present instanceof Unreadable ? value : Buffer.from(present);
}
