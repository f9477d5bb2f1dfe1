import type { Cell } from "../domain/results.ts";
import type { Tally } from "../domain/tally.ts";
import type { Analysis, Condition, Dimension } from "./analysis.ts";
import type { Group, Measure } from "./measures.ts";

interface Definition {
  readonly name: string;
  readonly where?: Condition;
  /** The key columns, in order. */
  readonly by: Readonly<Record<string, Dimension>>;
  /** The other columns, in order. They must all count trips, or all count trips' ends. */
  readonly measures: Readonly<Record<string, Measure>>;
}

/** An analysis that groups trips and measures each group. */
export function table({ name, where, by, measures }: Definition): Analysis {
  const dimensions = Object.values(by);
  const measured = Object.values(measures);
  // One tally for each way in which the measures split a row. Each is named after the first column that needs it.
  const splits = Object.entries(measures).filter(
    ([, { per }], i) => per && measured.findIndex((other) => other.per === per) === i,
  );
  const gatherings =
    splits.length === 0
      ? [{ name, where, key: dimensions }]
      : splits.map(([column, { per }]) => ({ name: `${name}/${column}`, where, key: [...dimensions, per!] }));
  const tallyFor = measured.map(({ per }) =>
    Math.max(
      0,
      splits.findIndex(([, split]) => split.per === per),
    ),
  );

  return {
    name,
    gatherings,
    answer(gathered) {
      const readers = gatherings.map((gathering) => groupsOf(gathered.tally(gathering), dimensions.length));
      const rows: Cell[][] = [];
      for (;;) {
        const groups = readers.map((next) => next());
        const first = groups[0];
        if (!first) break;
        const row = dimensions.map(({ label }, i): Cell => (label ? label(first.key[i]!) : first.key[i]!));
        rows.push(row.concat(measured.map((measure, i) => measure.of(groups[tallyFor[i]!]!, gathered))));
      }
      const columns = [
        ...Object.keys(by).map((column) => ({ name: column })),
        ...Object.entries(measures).map(([column, { decimals }]) => ({ name: column, decimals })),
      ];
      return { columns, rows };
    },
  };
}

/** Gives, call by call and in order, the groups of rows that share their first `width` key columns. */
function groupsOf(tally: Tally, width: number): () => Group | undefined {
  const rows = tally.sortedRows();
  let next = 0;
  return () => {
    if (next === rows.length) return undefined;
    const key: number[] = [];
    for (let column = 0; column < width; column++) key.push(tally.key(rows[next]!, column));
    const group = { key, trips: 0, durationS: 0, parts: [] as Group["parts"][number][] };
    do {
      const row = rows[next++]!;
      group.trips += tally.trips(row);
      group.durationS += tally.durationS(row);
      if (tally.width > width) group.parts.push({ value: tally.key(row, width), trips: tally.trips(row) });
    } while (next < rows.length && key.every((value, column) => tally.key(rows[next]!, column) === value));
    return group;
  };
}
