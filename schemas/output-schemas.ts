import type { AlertResult, StationWindowResult, StockHourResult } from "./outputs.ts";
import { Schema } from "./schema.ts";

export const stationWindowSchema = Schema.load<StationWindowResult>("station-window");
export const textStationWindowSchema = Schema.load<StationWindowResult>("text-station-window");
export const stockHourSchema = Schema.load<StockHourResult>("stock-hour");
export const alertSchema = Schema.load<AlertResult>("alert");
