/** The records of the public topics, as other programs read and write them. */
import { BicistreamError, usage } from "../domain/errors.ts";
import type { Opened } from "../domain/event.ts";
import { type Rejection, safeRejection } from "../domain/row.ts";
import type { Station, StationId } from "../domain/station.ts";
import type { Absence } from "../domain/stock.ts";
import { EVENT_SCHEMAS, RELEASED_EVENTS, rejection } from "./events.ts";
import { OUTPUT_SCHEMAS, RELEASED_OUTPUTS } from "./output-schemas.ts";
import {
  type AlertRecord,
  alertKey,
  type Result,
  resultKey,
  WATERMARK_KEY,
  type Watermark,
  type WindowResult,
  windowKey,
} from "./outputs.ts";
import { form, Unreadable, ValueReader } from "./reader.ts";
import type { Schema } from "./schema.ts";

/** One end of a trip. Both ends hold the whole trip. */
export interface MovementRecord {
  readonly type: "Movement";
  readonly kind: "departure" | "arrival";
  readonly startMs: number;
  readonly durationS: number;
  readonly origin: StationId | null;
  readonly destination: StationId | null;
  readonly user?: string | null;
  readonly userType: number;
  readonly ageRange: number;
  /** Set in the departure of a trip that had an `Opening`. */
  readonly opened?: Opened | null;
}

export interface OpeningRecord {
  readonly type: "Opening";
  readonly startMs: number;
  readonly origin: StationId;
  readonly user?: string | null;
  readonly userType?: number | null;
  readonly ageRange?: number | null;
}

export interface ReadingRecord {
  readonly type: "Reading";
  readonly station: string;
  readonly timeMs: number;
  readonly bikes: number;
  readonly freeDocks?: number | null;
  readonly closed: boolean;
  readonly refusesReturns?: boolean;
  readonly ebikes?: number | null;
  readonly disabledBikes?: number | null;
}

export interface TickRecord {
  readonly type: "Tick";
  readonly replay?: string | null;
  readonly streamMs: number;
  readonly closesAll: boolean;
  readonly ended: boolean;
  readonly progress?: number | null;
  readonly speed?: number | null;
}

export type RejectionRecord = Omit<Rejection, "kind">;

/** A value of `NAME.movements`. `type` is the name of its schema. A decoded value has every field. */
export type EventRecord =
  | MovementRecord
  | OpeningRecord
  | ReadingRecord
  | TickRecord
  | ({ readonly type: "Station"; readonly id: string; readonly timeMs?: number | null } & Partial<Station>)
  | ({ readonly type: "Absence" } & Omit<Absence, "kind">)
  | { readonly type: "Duplicates"; readonly count: number }
  | ({ readonly type: "Rejection" } & RejectionRecord);

/** The values of each public topic, by the last part of its name. */
export interface TopicValues {
  readonly movements: EventRecord;
  readonly results: Result;
  readonly windows: WindowResult | Watermark;
  readonly alerts: AlertRecord;
  readonly rejected: RejectionRecord;
}

export interface Codec<Value> {
  /** Also reads what earlier releases wrote. A tombstone stays null. */
  decode(bytes: Uint8Array): Value;
  decode(bytes: Uint8Array | null): Value | null;
  /** The key and the value of a Kafka record. */
  encode(value: Value): { key: string; value: Buffer };
}

/** Reads these schemas as plain objects. With `isTyped`, each has the name of its schema as `type`. */
export const plainReader = (schemas: readonly Schema<never>[], isTyped: boolean): ValueReader<object> =>
  new ValueReader(
    schemas.map((schema) =>
      form(schema, (value: object) => ({
        ...(isTyped && { type: schema.name }),
        ...(schema === rejection ? safeRejection(value as Rejection) : value),
      })),
    ),
    [...RELEASED_EVENTS, ...RELEASED_OUTPUTS],
  );

function codec<Value>(
  topic: keyof TopicValues,
  schemas: readonly Schema<never>[],
  describe: (value: Value) => [key: StationId, type: string],
): Codec<Value> {
  const reader = plainReader(schemas, topic === "movements");
  const decode = (bytes: Uint8Array | null) => {
    const value = bytes && reader.read(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength));
    if (!(value instanceof Unreadable)) return value as Value;
    throw new BicistreamError("INPUT_UNREADABLE", `This is no value of the topic NAME.${topic}: ${value.message}.`);
  };
  const encode = (value: Value) => {
    const [key, type] = describe(value);
    const schema = schemas.find(({ name }) => name === type);
    if (!schema) throw usage(`The type of such a record is one of ${schemas.map(({ name }) => name).join(", ")}.`);
    const wrong = schema.wrongFieldsIn(value);
    if (wrong.length > 0) throw usage(`This is no ${type} record. Check its ${wrong.join(", ")}.`);
    return { key: String(key), value: Buffer.from(schema.encode(value as never)) };
  };
  return { decode, encode };
}

function keyOf(record: EventRecord): StationId {
  switch (record.type) {
    case "Movement":
      return (record.kind === "departure" ? record.origin : record.destination) ?? "none";
    case "Opening":
      return record.origin;
    case "Reading":
    case "Absence":
      return record.station;
    case "Station":
      return record.id;
    case "Tick":
      return "tick";
    case "Duplicates":
    case "Rejection":
      return "ledger";
  }
}

const outputs = (...names: string[]) => OUTPUT_SCHEMAS.filter(({ name }) => names.includes(name));

export const codecs: { readonly [Topic in keyof TopicValues]: Codec<TopicValues[Topic]> } = {
  movements: codec("movements", EVENT_SCHEMAS, (record) => [keyOf(record), record.type]),
  results: codec("results", outputs("StationWindow", "StockHour"), (result) => [
    resultKey(result),
    result.size === "stock_hour" ? "StockHour" : "StationWindow",
  ]),
  windows: codec("windows", outputs("Window", "Watermark"), (value) =>
    "stream_ms" in value ? [WATERMARK_KEY, "Watermark"] : [windowKey(value), "Window"],
  ),
  alerts: codec("alerts", outputs("Alert"), (alert) => [alertKey(alert), "Alert"]),
  rejected: codec("rejected", [rejection], ({ file, line }) => [`${file}:${line}`, "Rejection"]),
};
