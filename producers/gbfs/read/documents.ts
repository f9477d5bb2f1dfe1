/**
 * Recognises the files of GBFS 1.x, 2.x and 3.x by their shape, because feeds often declare a wrong `version`, or none.
 */
import { z } from "zod";
import { RequestFailure } from "../../../common/http.ts";
import { fields, orNull, seconds } from "./values.ts";

/** The fields that every file of a feed has around its own data. */
export interface Envelope {
  readonly lastUpdated: unknown;
  readonly ttlMs: number;
  readonly version: string | null;
  readonly data: Readonly<Record<string, unknown>>;
}

const envelope = fields({
  last_updated: z.unknown().optional(),
  // The feed of Paris uses this name.
  last_updated_other: z.unknown().optional(),
  ttl: seconds.catch(0),
  version: orNull(z.union([z.string(), z.number().transform(String)])),
  data: z.record(z.string(), z.unknown()),
}).transform(
  (file): Envelope => ({
    lastUpdated: file.last_updated ?? file.last_updated_other,
    ttlMs: file.ttl * 1000,
    version: file.version,
    data: file.data,
  }),
);

/** Null when the value, which is parsed JSON, is not a GBFS file. */
export const asEnvelope = (value: unknown): Envelope | null => envelope.safeParse(value).data ?? null;

/** The reply is no GBFS file at all, as a page that announces maintenance is not. */
export class NotGbfs extends RequestFailure {}

export function envelopeOf(json: string): Envelope {
  try {
    return envelope.parse(JSON.parse(json));
  } catch {
    throw new NotGbfs("not GBFS JSON");
  }
}

export const FILE_NAMES = ["station_status", "station_information", "system_information", "vehicle_types"] as const;
export type FileName = (typeof FILE_NAMES)[number];

const hasField = (entries: unknown, name: RegExp): boolean =>
  Array.isArray(entries) && entries.some((entry) => Object.keys(Object(entry)).some((key) => name.test(key)));

/** Which of the files that we read this one is, or null for any other. */
export function nameOf({ data }: Envelope): FileName | null {
  if (hasField(data.stations, /^(num_?(bikes|vehicles)|vehicle_?types)_?available/i)) return "station_status";
  if (hasField(data.stations, /^station_?id$/i)) return "station_information";
  if (Array.isArray(data.vehicle_types ?? data.vehicleTypes)) return "vehicle_types";
  return hasField([data], /^(system_?id|time_?zone)$/i) ? "system_information" : null;
}

/** The entries are returned unchecked, so that one malformed entry does not make the whole file fail. */
export function entriesOf({ data }: Envelope): unknown[] {
  if (!Array.isArray(data.stations)) throw new RequestFailure("holds no list of stations");
  return data.stations;
}
