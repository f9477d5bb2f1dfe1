export type {
  Condition,
  Dimension,
  DimensionWord,
  Measure,
  MeasureWord,
  OwnDimension,
  OwnMeasure,
  TableDefinition,
  TableEnd,
  TableTrip,
} from "./analyses/own/types.ts";
export * from "./analyses/own/vocabulary.ts";
export type { RouteOptions } from "./dispatch/routes/problem.ts";
export { type Routes, routeVans } from "./dispatch/routes/route-vans.ts";
export type { AlertKind, AlertLevels } from "./domain/alert.ts";
export type { LocalTime } from "./domain/calendar.ts";
export { BicistreamError, type ErrorCode } from "./domain/errors.ts";
export type { Cell, Ledger } from "./domain/results.ts";
export type { Warning, WarningCode } from "./domain/warning.ts";
export { replay } from "./pipeline/api/replay.ts";
export type { Row, Tables } from "./pipeline/api/tables.ts";
export type { AlertUpdate, Replay, ReplayFilters, ReplayOptions } from "./pipeline/api/types.ts";
export { watch } from "./pipeline/api/watch.ts";
export type { Watch, WatchOptions } from "./pipeline/api/watch-types.ts";
export type { Analysis, AnalysisSource, Vocabulary } from "./pipeline/own-tables.ts";
export type { Result, StationWindowResult, StockHourResult } from "./schemas/outputs.ts";
