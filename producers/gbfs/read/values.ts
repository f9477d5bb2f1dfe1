/** Parses the values of GBFS. Every unambiguous spelling is accepted. */
import { z } from "zod";
import { type Calendar, LATEST_MS } from "../../../domain/calendar.ts";

/** Feeds write 0 or 86400 for "never". */
const PLACEHOLDERS_END_MS = Date.UTC(2000, 0, 1);
const RFC_3339 = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d+)?(Z|[+-]\d\d:?\d\d)?$/i;
const DECIMAL = /^[+-]?\d+(?:\.\d+)?$/;

export const wholeSeconds = (timeMs: number): number => Math.floor(timeMs / 1000) * 1000;

function millisecondsOf(stamp: unknown, calendar: Calendar): number {
  const value = asNumber(stamp);
  // Some feeds count milliseconds. A number that is too large to be seconds is read as milliseconds.
  if (typeof value === "number") return value * 1000 < LATEST_MS ? value * 1000 : value;
  const parts = typeof value === "string" ? RFC_3339.exec(value) : null;
  if (!parts) return Number.NaN;
  if (parts[1] !== undefined) return Date.parse(parts[0]);
  const wallMs = Date.parse(`${parts[0]}Z`);
  return wallMs > PLACEHOLDERS_END_MS ? calendar.instantOf(wallMs) : wallMs;
}

/** Reads a POSIX (up to 2.x) or RFC 3339 (3.0) timestamp, rounded down to a second. Null if it holds no valid time. */
export function instantOf(stamp: unknown, calendar: Calendar): number | null {
  const timeMs = millisecondsOf(stamp, calendar);
  return timeMs > PLACEHOLDERS_END_MS && timeMs < LATEST_MS ? wholeSeconds(timeMs) : null;
}

export const meansNever = (stamp: unknown, calendar: Calendar): boolean =>
  millisecondsOf(stamp, calendar) <= PLACEHOLDERS_END_MS;

const asNumber = (value: unknown): unknown =>
  typeof value === "string" && DECIMAL.test(value.trim()) ? Number(value) : value;

const lowerCase = (value: unknown): unknown => (typeof value === "string" ? value.trim().toLowerCase() : value);

/** `catch` alone would do, but it builds an error for each missing field, and most fields are missing in most feeds. */
export const orNull = <Schema extends z.ZodType>(schema: Schema) => schema.nullable().default(null).catch(null);

const MOST_COUNT = 1_000_000;
export const id = z.union([z.string().min(1).max(200), z.int().transform(String)]);
export const count = z.preprocess(asNumber, z.int().min(0).max(MOST_COUNT));
export const seconds = z.preprocess(asNumber, z.number().min(0));

/** Feeds that subtract bikes from capacity go below zero when a station is overfull. It has no free dock. */
export const dockCount = z
  .preprocess(asNumber, z.int().min(-MOST_COUNT).max(MOST_COUNT))
  .transform((docks) => Math.max(0, docks));

export const flag = z
  .preprocess(lowerCase, z.literal([true, 1, "true", "1", false, 0, "false", "0"]))
  .transform((value) => value === "true" || Number(value) === 1);

/** A coordinate has no thousands, so a comma in one can only be a decimal comma. */
export const degrees = (most: number) =>
  z.preprocess(
    (value) => asNumber(typeof value === "string" ? value.replace(",", ".") : value),
    z.number().min(-most).max(most),
  );

export const line = z.string().trim().min(1).max(500);

/** A plain string up to 2.x. From 3.0 it is a list of translations, and the first is used. */
export const text = z.union([
  line,
  z.tuple([z.object({ text: line })], z.unknown()).transform(([first]) => first.text),
]);

/**
 * An object whose names may be in camelCase, and in which a null or an empty text is the same as no field.
 * Where a field has both spellings, that of the specification wins.
 */
export const fields = <Shape extends z.ZodRawShape>(shape: Shape) => z.preprocess(inSnakeCase, z.object(shape));

function inSnakeCase(value: unknown): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  const present = Object.entries(value).filter(([, field]) => field !== null && field !== "");
  const respelled = present
    .filter(([name]) => /[A-Z]/.test(name))
    .map(([name, field]) => [name.replace(/(?<=[a-z\d])(?=[A-Z])/g, "_").toLowerCase(), field] as const);
  return Object.fromEntries([...respelled, ...present]);
}
