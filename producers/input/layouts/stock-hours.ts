import type { Layout } from "./layout.ts";

/** Our own `stock-hours/`. Each row becomes a reading at the start of its hour. */
export const stockHours: Layout = {
  holds: "stock",
  ids: "unknown",
  columns: { station: ["station"], time: ["hour"], bikes: ["bikes"], free_docks: ["free_docks"], state: ["state"] },
  // Removes the apostrophe that we write so that a spreadsheet does not read an id as a formula.
  stationId: (cell) => cell.replace(/^'(?=\s*[=+\-@])/, ""),
};
