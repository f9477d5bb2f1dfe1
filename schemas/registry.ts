/** The values of the topics for a Schema Registry: one record type for each, with text ids and real timestamps. */
import type { AlertRecord, StationWindowResult, StockHourResult } from "./outputs.ts";
import { Schema } from "./schema.ts";

export const REGISTRY_SCHEMAS = {
  windows: Schema.load("registry-window"),
  stock: Schema.load("registry-stock"),
  alerts: Schema.load("registry-alert"),
};

/** The id that a registry has given to each schema. */
type SchemaIds = Readonly<Record<keyof typeof REGISTRY_SCHEMAS, number>>;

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
