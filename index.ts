export type { RouteOptions } from "./dispatch/routes/problem.ts";
export { type Routes, routeVans } from "./dispatch/routes/route-vans.ts";
export type { AlertKind, AlertLevels } from "./domain/alert.ts";
export { BicistreamError, type ErrorCode } from "./domain/errors.ts";
export type { Ledger } from "./domain/results.ts";
export type { Warning, WarningCode } from "./domain/warning.ts";
export { replay } from "./pipeline/api/replay.ts";
export type { AlertUpdate, Replay, ReplayFilters, ReplayOptions } from "./pipeline/api/types.ts";
export type { Result, StationWindowResult, StockHourResult } from "./schemas/outputs.ts";
