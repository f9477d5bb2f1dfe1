import { plain } from "../../../common/safe-text.ts";
import { detached } from "./encoding.ts";

/** A JSON object or CSV row. A field is looked up by `keyOf(name)`, and is undefined if it is absent. */
export interface Fields {
  get(key: string): unknown;
  /** Only a JSON object lists its keys. */
  keys?(): Iterable<string>;
}

const MOST_CACHED_KEYS = 1000;
const LONGEST_KEY = 60;
const keys = new Map<string, string>();

/**
 * `unplug_hourTime`, `Unplug Hour Time` and `UNPLUG_HOURTIME` are one key.
 * `_id` stays apart from `id`, which may be no more than a row number.
 */
export function keyOf(name: string): string {
  if (name.length > LONGEST_KEY) return "";
  let key = keys.get(name);
  if (key === undefined) {
    const lower = plain(name);
    key = lower === "_id" ? lower : lower.replace(/[^a-z0-9]/g, "") || lower;
    if (keys.size >= MOST_CACHED_KEYS) keys.clear();
    keys.set(detached(name), detached(key));
  }
  return key;
}

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export function fieldsOf(value: unknown): Fields {
  const fields = new Map<string, unknown>();
  if (isObject(value)) for (const name of Object.keys(value)) fields.set(keyOf(name), value[name]);
  return fields;
}

/** The first of these fields that is there. */
export function firstOf(fields: Fields, names: readonly string[]): unknown {
  for (const name of names) {
    const value = fields.get(name);
    if (value !== undefined) return value;
  }
  return undefined;
}
