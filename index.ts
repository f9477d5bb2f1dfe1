export { replay } from "./cli/api/replay.ts";
export type { AlertUpdate, Replay, ReplayFilters, ReplayOptions } from "./cli/api/types.ts";
export type { AlertKind, AlertLevels } from "./domain/alert.ts";
export { BicistreamError, type ErrorCode } from "./domain/errors.ts";
export type { Ledger } from "./domain/results.ts";
export type { Result, StationWindowResult, StockHourResult } from "./schemas/outputs.ts";
