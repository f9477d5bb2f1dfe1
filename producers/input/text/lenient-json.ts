/** Matches a string, which must stay unchanged, or something that a common tool writes and JSON forbids. */
const DIALECT =
  /"[^"\\]*(?:\\.[^"\\]*)*"|\b(?:ObjectId|ISODate|NumberInt|NumberLong)\(([^()]{1,64})\)|(\bNaN\b)|(-?\bInfinity\b)|(,(?=\s*[}\]]))/g;

/** JSON, also with Python's `NaN`, the Mongo shell's `ObjectId("…")` or a trailing comma. Undefined if damaged. */
export function parseLeniently(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return parseDialect(text);
  }
}

function parseDialect(text: string): unknown {
  try {
    const strict = text.replace(DIALECT, (found, wrapped?: string, nan?: string, infinity?: string, comma?: string) => {
      if (nan) return "null";
      if (infinity) return `"${infinity}"`;
      return comma ? "" : (wrapped ?? found);
    });
    return strict === text ? undefined : JSON.parse(strict);
  } catch {
    return undefined;
  }
}
