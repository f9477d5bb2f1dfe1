/** The files of GBFS 1.1, 2.x and 3.0, told apart by shape: feeds often declare the wrong `version`, or none. */
import { z } from "zod";
import { type Calendar, LATEST_MS } from "../../domain/calendar.ts";
import type { Station } from "../../domain/station.ts";
import { FeedFailure } from "./download.ts";

/** Feeds write 0 or 86400 for "never". */
const PLACEHOLDERS_END_MS = Date.UTC(2000, 0, 1);
const RFC_3339 = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d+)?(Z|[+-]\d\d:?\d\d)?$/i;

/** Whole seconds of a POSIX (to 2.x) or RFC 3339 (3.0) timestamp, or null when it tells no time. */
export function instantOf(stamp: unknown, calendar: Calendar): number | null {
  let timeMs = Number.NaN;
  if (typeof stamp === "number" || (typeof stamp === "string" && /^\d+$/.test(stamp))) {
    // No time in seconds is that large, and some feeds count milliseconds.
    timeMs = Number(stamp) * 1000 < LATEST_MS ? Number(stamp) * 1000 : Number(stamp);
  } else if (typeof stamp === "string" && RFC_3339.test(stamp)) {
    const hasOffset = RFC_3339.exec(stamp)?.[1] !== undefined;
    timeMs = Date.parse(hasOffset ? stamp : `${stamp}Z`);
    if (!hasOffset && timeMs > PLACEHOLDERS_END_MS) timeMs = calendar.instantOf(timeMs);
  }
  return timeMs > PLACEHOLDERS_END_MS && timeMs < LATEST_MS ? Math.floor(timeMs / 1000) * 1000 : null;
}

const orNull = <Schema extends z.ZodType>(schema: Schema) => schema.nullable().catch(null);
const id = z.union([z.string().min(1).max(200), z.int().transform(String)]);
const count = z.int().min(0).max(1_000_000);
const flag = z.literal([true, false, 1, 0]).transform(Boolean);
const line = z.string().trim().min(1).max(500);
const text = z.union([line, z.tuple([z.object({ text: line })], z.unknown()).transform(([first]) => first.text)]);

const envelope = z.object({ last_updated: z.unknown().optional(), ttl: z.number().min(0).catch(0), data: z.unknown() });
export type Envelope = z.infer<typeof envelope>;

export function envelopeOf(json: string): Envelope {
  try {
    return envelope.parse(JSON.parse(json));
  } catch {
    throw new FeedFailure("not GBFS JSON");
  }
}

const feedList = z.object({ feeds: z.array(orNull(z.object({ name: z.string(), url: z.string() }))) });

export interface Links {
  readonly status: string;
  readonly information: string | undefined;
}

/** Up to 2.x there is a list of feeds per language. Counts are alike in all, so the first that has them serves. */
export function linksOf({ data }: Envelope): Links {
  for (const candidate of [data, ...Object.values(data ?? {})]) {
    const feeds = feedList.safeParse(candidate).data?.feeds;
    const urlOf = (name: string) => feeds?.find((feed) => feed?.name === name)?.url;
    const status = urlOf("station_status");
    if (status !== undefined) return { status, information: urlOf("station_information") };
  }
  throw new FeedFailure("lists no station_status (is this the feed's gbfs.json?)");
}

const stationList = z.object({ stations: z.array(z.unknown()) });

/** Left unread, so that one malformed entry does not spoil the rest. */
export function entriesOf({ data }: Envelope): unknown[] {
  const list = stationList.safeParse(data);
  if (!list.success) throw new FeedFailure("holds no list of stations");
  return list.data.stations;
}

export const statusEntry = z
  .object({
    station_id: id,
    num_vehicles_available: count.nullish(),
    num_bikes_available: count.nullish(),
    num_docks_available: count.nullish(),
    is_installed: flag.default(true),
    is_renting: flag.default(true),
    is_returning: flag.default(true),
    last_reported: z.unknown().optional(),
  })
  .refine((entry) => (entry.num_vehicles_available ?? entry.num_bikes_available ?? null) !== null, {
    path: ["count of bikes"],
  })
  .transform((entry) => ({
    station: entry.station_id,
    bikes: (entry.num_vehicles_available ?? entry.num_bikes_available)!,
    // While returns are off, the count is of docks that would be free, and no bike fits.
    freeDocks: entry.is_returning ? (entry.num_docks_available ?? null) : 0,
    closed: !entry.is_installed || !entry.is_renting,
    lastReported: entry.last_reported,
  }));

export const informationEntry = z
  .object({
    station_id: id,
    name: orNull(text),
    short_name: orNull(text),
    lat: orNull(z.number().min(-90).max(90)),
    lon: orNull(z.number().min(-180).max(180)),
    capacity: orNull(count),
  })
  .transform(
    ({ station_id, name, short_name, lat, lon, capacity }): Station => ({
      id: station_id,
      name,
      number: short_name,
      // 0, 0 is where feeds put a station that has no place yet.
      place: lat === null || lon === null || (lat === 0 && lon === 0) ? null : { latitude: lat, longitude: lon },
      district: null,
      capacity,
    }),
  );
