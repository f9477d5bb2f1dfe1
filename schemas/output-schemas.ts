import type { AlertResult, Result, StationWindowResult, StockHourResult } from "./outputs.ts";
import { Schema } from "./schema.ts";

export const stationWindowSchema = Schema.load<StationWindowResult>("station-window");
const textStationWindowSchema = Schema.load<StationWindowResult>("text-station-window");
export const stockHourSchema = Schema.load<StockHourResult>("stock-hour");
export const alertSchema = Schema.load<AlertResult>("alert");

export const OUTPUT_SCHEMAS = [stationWindowSchema, textStationWindowSchema, stockHourSchema, alertSchema];

export const encodeResult = (result: Result): Uint8Array =>
  result.size === "stock_hour"
    ? stockHourSchema.encode(result)
    : (typeof result.station === "string" ? textStationWindowSchema : stationWindowSchema).encode(result);
