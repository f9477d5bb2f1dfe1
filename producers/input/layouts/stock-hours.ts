import type { Layout } from "./layout.ts";

/** Our own `stock-hours/`. Each row becomes a reading at the start of its hour. */
export const stockHours: Layout = {
  holds: "stock",
  ids: "unknown",
  columns: { station: ["station"], time: ["hour"], bikes: ["bikes"], free_docks: ["free_docks"], state: ["state"] },
  // Undoes the mark that keeps a spreadsheet from taking an id for a formula.
  stationId: (cell) => cell.replace(/^'(?=\s*[=+\-@])/, ""),
};
