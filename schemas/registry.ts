/** The values of the topics for a Schema Registry: one record type for each, with text ids and real timestamps. */
import type { AlertRecord, StationWindowResult, StockHourResult, WindowEncoders } from "./outputs.ts";
import { Schema } from "./schema.ts";

export const REGISTRY_SCHEMAS = {
  windows: Schema.load("registry-window"),
  stock: Schema.load("registry-stock"),
  alerts: Schema.load("registry-alert"),
  "chosen-windows": Schema.load("registry-chosen-window"),
};

/** The id that a registry has given to each schema. */
type SchemaIds = Readonly<Record<"windows" | "stock" | "alerts", number>>;

/** Confluent's framing: a zero byte, the schema's id in four bytes, then the value. */
function framed({ json }: Schema, id: number): Schema {
  const header = Buffer.alloc(5);
  header.writeInt32BE(id, 1);
  return new Schema(json, header);
}

/** As with `Schema.encode`, the bytes are valid only until the next call. */
export function registryEncoders(ids: SchemaIds) {
  const windows = framed(REGISTRY_SCHEMAS.windows, ids.windows);
  const stock = framed(REGISTRY_SCHEMAS.stock, ids.stock);
  const alerts = framed(REGISTRY_SCHEMAS.alerts, ids.alerts);
  return {
    window: (result: StationWindowResult) =>
      windows.encode({ ...result, station: String(result.station), start: result.start_ms, start_local: result.start }),
    stock: (result: StockHourResult) => stock.encode({ ...result, start: result.start_ms, start_local: result.start }),
    alert: (alert: AlertRecord) =>
      alerts.encode({
        ...alert,
        opened: alert.opened_ms,
        opened_local: alert.opened,
        cleared: alert.cleared_ms,
        cleared_local: alert.cleared,
      }),
  };
}

/**
 * A subject has one schema, so the watermark is the row of a window named `watermark`. Every reader chooses its window
 * by name, and so never takes that row for a station's.
 */
export function registryWindowEncoders(id: number): WindowEncoders {
  const schema = framed(REGISTRY_SCHEMAS["chosen-windows"], id);
  const empty = { station: "", start_local: "", departures: 0, arrivals: 0, deficit: 0, unique_users: null };
  return {
    window: ({ station, window, start, start_ms, end_ms, departures, arrivals, deficit, unique_users }) =>
      schema.encode({
        station,
        window,
        start: start_ms,
        start_local: start,
        end: end_ms,
        departures,
        arrivals,
        deficit,
        unique_users,
      }),
    watermark: ({ stream_ms }) => schema.encode({ ...empty, window: "watermark", start: stream_ms, end: stream_ms }),
  };
}
