/** Makes text from users safe to show, so that no terminal or spreadsheet takes it for a command. */

const CONTROL = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Replaces control characters: escape sequences, line breaks and changes of writing direction. */
export const printable = (text: string): string => text.replace(CONTROL, "\ufffd");

/** JSON that is safe to print: `JSON.stringify` alone lets some control characters through. */
export const jsonLine = (value: unknown): string =>
  JSON.stringify(value).replace(CONTROL, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** A CSV cell that no spreadsheet takes for a formula. */
export function csvCell(text: string): string {
  const inert = printable(text).replace(/^(?=\s*[=+\-@])/, "'");
  return /[",;]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** For comparing names as people type them: case, accents and spacing do not matter. */
export const plain = (text: string): string =>
  text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().replace(/\s+/g, " ").trim();

/** `12,345`. This avoids `Intl.NumberFormat`, whose first use takes longer than a whole small run. */
export const grouped = (count: number): string => String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ",");

/** `1 trip`, `12,345 trips` */
export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${grouped(count)} ${count === 1 ? noun : plural}`;
