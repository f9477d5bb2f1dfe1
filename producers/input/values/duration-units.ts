import { entry } from "../../../common/maps.ts";
import { BicistreamError } from "../../../domain/errors.ts";
import { roundHalfEven } from "./numbers.ts";

const IN_SECONDS = {
  seconds: roundHalfEven,
  minutes: (minutes: number) => roundHalfEven(60 * minutes),
  milliseconds: (milliseconds: number) => Math.trunc(milliseconds / 1000),
};
export type Unit = keyof typeof IN_SECONDS;
const UNITS = Object.keys(IN_SECONDS) as Unit[];

/** The unit of each column of durations, by the column's name. */
export type SettledUnits = ReadonlyMap<string, Unit>;

/** The tolerance when a duration is compared with its start and end, since each may be given in whole minutes. */
const SLACK_S = 60;
/** A few rows fit another unit by chance. If such rows exceed both this number and this share, the file mixes units. */
const MOST_BY_CHANCE = { rows: 20, share: 0.05 };

/**
 * Finds the unit of a file's durations by comparing them with the starts and ends. Publishers sometimes change the unit
 * and keep the column's name.
 */
export class DurationUnits {
  /** How many rows fit each unit. They are counted by column, because concatenated files may have different columns. */
  readonly #votes = new Map<string, Record<Unit, number>>();

  /** `declared` is the layout's unit, for a column that no survey has settled. */
  constructor(
    private readonly settled: SettledUnits = new Map(),
    private readonly declared?: Unit,
  ) {}

  observe(column: string, written: number, elapsedS: number): void {
    const [unit, another] = UNITS.filter((unit) => Math.abs(IN_SECONDS[unit](written) - elapsedS) <= SLACK_S);
    if (unit && !another) entry(this.#votes, column, () => ({ seconds: 0, minutes: 0, milliseconds: 0 }))[unit]++;
  }

  settle(file: string): SettledUnits {
    const settled = new Map<string, Unit>();
    for (const [column, votes] of this.#votes) {
      const [first = "seconds", second = "minutes"] = UNITS.toSorted((a, b) => votes[b] - votes[a]);
      if (votes[second] > Math.max(MOST_BY_CHANCE.rows, MOST_BY_CHANCE.share * votes[first])) {
        const problem = `${file} gives ${column} in ${first} in some rows, and in ${second} in others.`;
        const remedy = "If it was joined from several files, give the original files instead.";
        throw new BicistreamError("INPUT_UNREADABLE", `${problem} ${remedy}`);
      }
      settled.set(column, first);
    }
    return settled;
  }

  seconds(column: string, written: number): number {
    const unit = this.settled.get(column) ?? this.declared ?? (column.endsWith("(ms)") ? "milliseconds" : "seconds");
    return IN_SECONDS[unit](written);
  }
}
