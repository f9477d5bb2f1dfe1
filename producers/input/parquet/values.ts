import type { SchemaElement } from "hyparquet";

const PER_MILLISECOND = { MILLIS: 1, MICROS: 1e3, NANOS: 1e6 };

/** Turns a column's values into the numbers and text that a CSV or JSON file would hold. */
export function plainValueOf({
  logical_type: logical,
  converted_type: converted,
}: SchemaElement): (value: unknown) => unknown {
  const olderUnit = converted === "TIME_MILLIS" ? "MILLIS" : converted === "TIME_MICROS" ? "MICROS" : null;
  const timeUnit = logical?.type === "TIME" ? logical.unit : olderUnit;
  const isDate = logical?.type === "DATE" || converted === "DATE";
  // pandas writes a time with no zone as if it were UTC, and marks it so. Cutting off the `Z` makes it local again.
  const isLocal = logical?.type === "TIMESTAMP" && !logical.isAdjustedToUTC;
  const end = isDate ? 10 : isLocal ? -1 : undefined;

  return (value) => {
    if (value === null || value === undefined || Number.isNaN(value)) return null;
    if (timeUnit) return isoText(new Date(Number(value) / PER_MILLISECOND[timeUnit])).slice(11, -1);
    if (value instanceof Date) return isoText(value).slice(0, end);
    // A long id would lose its last digits as a number.
    return typeof value === "bigint" ? (Number.isSafeInteger(Number(value)) ? Number(value) : String(value)) : value;
  };
}

const isoText = (date: Date): string => (Number.isNaN(date.getTime()) ? "impossible" : date.toISOString());
