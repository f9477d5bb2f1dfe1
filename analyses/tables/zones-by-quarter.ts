import type { Analysis } from "../analysis.ts";
import { quarter, year, zone } from "../dimensions.ts";
import { arrivals, departures } from "../measures.ts";
import { table } from "../table.ts";

const byKey = table({
  name: "zones-by-quarter",
  by: { year, quarter, zone },
  measures: { departures, arrivals },
});

/** Which groups of ten station ids are used most? Stations with text ids are left out. */
export const zonesByQuarter: Analysis = {
  ...byKey,
  answer(counts) {
    const { columns, rows } = byKey.answer(counts);
    return { columns, rows: rows.filter(([, , zone]) => zone !== null) };
  },
};
