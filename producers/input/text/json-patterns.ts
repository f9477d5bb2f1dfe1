/**
 * The pieces of the regular expressions with which the fast paths match JSON. They accept only valid JSON on one line,
 * with at most one space between two tokens.
 */

export const NATURAL = String.raw`(?:0|[1-9]\d{0,8})`;
export const NUMBER = String.raw`-?(?:0|[1-9]\d*)(?:\.\d+)?`;
const UNESCAPED = String.raw`[ !#-[\]-\xff]*`;
export const TEXT = String.raw`"${UNESCAPED}(?:\\(?:["\\/]|u[0-9a-fA-F]{4})${UNESCAPED}){0,99}"`;
/** It captures the time without its quotes. */
export const TIME = String.raw`"(\d\d\d\d-[\d:.T+Z-]+)"`;

export const COMMA = ", ?";
export const key = (name: string): string => `"${name.replace("$", "\\$")}" ?: ?`;
export const object = (...members: string[]): string => String.raw`\{ ?${members.join(COMMA)} ?\}`;
