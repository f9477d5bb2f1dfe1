import type { Cell } from "../domain/results.ts";
import { hasTextIds, isTextKey, rankOf } from "../domain/station-id.ts";
import type { Tally } from "../domain/tally.ts";
import type { Analysis, Condition, Dimension } from "./analysis.ts";
import type { Group, Measure } from "./measures.ts";
import { sortedRows } from "./sort.ts";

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
  const tallies =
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
    tallies,
    answer(counts) {
      const cursors = tallies.map(
        (definition) => new Groups(counts.tally(definition), definition.key, dimensions.length),
      );
      const rows: Cell[][] = [];
      // The tallies hold the same trips, and so the same groups.
      while (cursors.every(advance)) {
        const row = new Array<Cell>(dimensions.length + measured.length);
        for (let i = 0; i < dimensions.length; i++) {
          const value = cursors[0]!.key[i]!;
          row[i] = dimensions[i]!.label?.(value) ?? value;
        }
        for (let i = 0; i < measured.length; i++)
          row[dimensions.length + i] = measured[i]!.of(cursors[tallyFor[i]!]!, counts);
        rows.push(row);
      }
      const columns = [
        ...Object.keys(by).map((column) => ({ name: column })),
        ...Object.entries(measures).map(([column, { fractional }]) => ({ name: column, fractional })),
      ];
      return { columns, rows };
    },
  };
}

const advance = (groups: Groups) => groups.advance();

/** A cursor over the groups of a tally's rows that share their first `width` key columns, in order. */
class Groups implements Group {
  readonly key: number[];
  trips = 0;
  durationS = 0;
  parts: Group["parts"][number][] = [];
  readonly #columns: Tally["columns"];
  readonly #rows: Int32Array;
  #next = 0;

  constructor(tally: Tally, dimensions: readonly Dimension[], width: number) {
    this.key = new Array(width).fill(0);
    this.#columns = tally.columns;
    const key = this.#columns.key.map((column, i) =>
      dimensions[i]?.isStation && hasTextIds() && column.some(isTextKey) ? column.map(rankOf) : column,
    );
    this.#rows = sortedRows({ ...this.#columns, key });
  }

  /** Moves to the next group, if there is one. */
  advance(): boolean {
    if (this.#next === this.#rows.length) return false;
    const { key, trips, durationS } = this.#columns;
    const split = key.at(this.key.length);
    for (let i = 0; i < this.key.length; i++) this.key[i] = key[i]![this.#rows[this.#next]!]!;
    this.trips = 0;
    this.durationS = 0;
    if (split) this.parts = [];
    do {
      const row = this.#rows[this.#next++]!;
      this.trips += trips[row]!;
      this.durationS += durationS[row]!;
      if (split) this.parts.push({ value: split[row]!, trips: trips[row]! });
    } while (split && this.#next < this.#rows.length && this.#holds(this.#rows[this.#next]!));
    return true;
  }

  #holds(row: number): boolean {
    for (let i = 0; i < this.key.length; i++) if (this.#columns.key[i]![row] !== this.key[i]) return false;
    return true;
  }
}
