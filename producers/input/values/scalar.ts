import { MOST_CODE_LENGTH } from "../limits.ts";
import { isObject } from "../text/fields.ts";

/**
 * Thrown for an impossible value, and caught by the reader of the row. The reason names the field but never the value,
 * so that equal faults can be counted together. This is not an `Error`, because a stack trace costs more than reading
 * the row.
 */
export class Fault {
  constructor(readonly reason: string) {}
}

export function reasonOf(thrown: unknown): string {
  if (thrown instanceof Fault) return thrown.reason;
  throw thrown;
}

/** How pandas, Spark, R and databases write a missing value. */
const MISSING = new Set(["", "NaN", "nan", "NaT", "NA", "<NA>", "null", "NULL", "None", "\\N"]);
/** Matches a Mongo wrapper that was turned into text: JSON, a Python dict, a Spark row, or a Mongo shell call. */
const WRAPPED_TEXT =
  /^(?:\{\s*u?["']?\$\w+["']?\s*[:=]\s*(.*?)\s*\}|Row\(\$\w+=(.*)\)|(?:ObjectId|ISODate|Number\w+)\((.*)\)|[{[]([^{}]*)[}\]])$/s;
const MAY_BE_WRAPPED = /[)}\]]$/;
const LONGEST_WRAPPED = 200;

/** A field's value, trimmed and without Mongo's wrappers (`$oid`, `$date`, `$numberLong`…). Null when missing. */
export function scalar(value: unknown, field: string): string | number | null {
  if (typeof value === "number") return value;
  if (value === undefined || value === null) return null;
  if (typeof value === "string") {
    const text = value.trim();
    const wrapped = text.length < LONGEST_WRAPPED && MAY_BE_WRAPPED.test(text) && WRAPPED_TEXT.exec(text);
    if (wrapped) return scalar(unquoted(wrapped[1] ?? wrapped[2] ?? wrapped[3] ?? wrapped[4]!), field);
    return isMissing(text) ? null : text;
  }
  const [only, another] = isObject(value) ? Object.entries(value) : [];
  if (only?.[0].startsWith("$") && !another) return scalar(only[1], field);
  throw new Fault(`${field} is neither a number nor text`);
}

/** The text of an id or a user's code. Null when missing. */
export function code(value: unknown, field: string): string | null {
  const text = scalar(value, field)?.toString() ?? null;
  if (text && text.length > MOST_CODE_LENGTH) throw new Fault(`${field} is longer than ${MOST_CODE_LENGTH} characters`);
  // Two ids that differ only in the lost characters would count as one.
  if (text?.includes("\ufffd")) throw new Fault(`${field} has a character that cannot be read; check --encoding`);
  return text;
}

export const isMissing = (text: string): boolean => text.length <= 4 && MISSING.has(text);

const unquoted = (text: string): string => text.replace(/^u?(["'])(.*)\1$/s, "$2");

export type DecimalMark = "." | ",";

const DECIMAL = /^[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?$/i;
const GROUPED = /^[+-]?[1-9]\d{0,2}([., '])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;
const LONGEST_NUMBER = 40;

/** Matches numbers such as `1,234` and `1.234`, whose mark could be a decimal mark or a thousands separator. */
export const TWO_WAY_NUMBER = /^[+-]?[1-9]\d{0,2}([.,])\d{3}$/;

/** Converts a number to ASCII, with its minus sign first. Spreadsheets also write `−3`, `3-` and `(3)`. */
export const tidyNumber = (text: string): string =>
  text
    .normalize("NFKC")
    .replace(/[−–]/, "-")
    .replace(/^\((.*)\)$|^([^-]*)-$/, "-$1$2");

/**
 * Reads a number with a decimal point or comma and no thousands separator. Anything else gives NaN, including
 * hexadecimal and blank text.
 */
export const decimalOf = (text: string): number =>
  text.length <= LONGEST_NUMBER && DECIMAL.test(text) ? Number(text.replace(",", ".")) : Number.NaN;

export function groupedOf(text: string): number {
  const separator = text.length <= LONGEST_NUMBER && GROUPED.exec(text)?.[1];
  return separator ? decimalOf(text.replaceAll(separator, "")) : Number.NaN;
}

/** Halves go to the even neighbour, as in Python, pandas and Spark's `bround`. */
export function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}
