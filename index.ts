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
export { replay, watch } from "./api/start.ts";
export type {
  AlertUpdate,
  Instant,
  PlainTrip,
  PlainTrips,
  Replay,
  ReplayFilters,
  ReplayOptions,
  Row,
  Tables,
  Watch,
  WatchOptions,
} from "./api/types.ts";
export type { AlertKind, AlertLevels } from "./domain/alert.ts";
export type { LocalTime } from "./domain/calendar.ts";
export { BicistreamError, type ErrorCode } from "./domain/errors.ts";
export type { Cell, Ledger, Preview } from "./domain/results.ts";
export type { Warning, WarningCode } from "./domain/warning.ts";
export type { Analysis, AnalysisSource, Vocabulary } from "./pipeline/options/own-tables.ts";
export type { Result, StationWindowResult, StockHourResult, Watermark, WindowResult } from "./schemas/outputs.ts";
export type { RouteOptions } from "./vans/plan/routes/problem.ts";
export { type Routes, routeVans } from "./vans/plan/routes/route-vans.ts";
