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
