/**
 * Some values can be read in several ways: `03/04/2024`, `1,250`, or a duration with no unit. A source's
 * *interpretation* says which way is meant. `interpret` alone decides that, from the options and the evidence of the
 * rows. Both are plain data, so a watcher can save them, and one thread can send them to another.
 */
import { BicistreamError } from "../../../domain/errors.ts";
import { type DecimalMark, roundHalfEven } from "./scalar.ts";

export type Order = "day first" | "month first";

export const IN_SECONDS = {
  seconds: roundHalfEven,
  minutes: (minutes: number) => roundHalfEven(60 * minutes),
  milliseconds: (milliseconds: number) => Math.trunc(milliseconds / 1000),
};
export type Unit = keyof typeof IN_SECONDS;
const UNITS = Object.keys(IN_SECONDS) as Unit[];

const ORDER_OF = { dmy: "day first", mdy: "month first" } as const;
const UNIT_OF = { s: "seconds", min: "minutes", ms: "milliseconds" } as const;

/** They settle what the rows leave open. */
export interface InterpretationOptions {
  readonly dateOrder?: keyof typeof ORDER_OF | undefined;
  readonly durationUnit?: keyof typeof UNIT_OF | undefined;
}

/** What the records of a source have shown so far. */
export interface Evidence {
  records: number;
  /** How many starts have a fraction of a second. */
  fineStarts: number;
  /** How many dates can only be read in each order, and how many in both. */
  readonly dates: Record<Order | "both", number>;
  /** The first date that the order changes. */
  doubt: { readonly line: number; readonly text: string } | null;
  readonly marks: Record<DecimalMark, number>;
  /** For each column of durations that stands beside a column of ends, how many rows fit each unit. */
  readonly units: Record<string, Record<Unit, number>>;
  /** The latest header of CSV that is followed, as raw text. With `--columns`, it gives each column its role. */
  header: string | null;
}

export const noEvidence = (): Evidence => ({
  records: 0,
  fineStarts: 0,
  dates: { "day first": 0, "month first": 0, both: 0 },
  doubt: null,
  marks: { ".": 0, ",": 0 },
  units: {},
  header: null,
});

/** The evidence does not say. A row that depends on the answer cannot be read yet. */
export const OPEN = "open";
type Open = typeof OPEN;

export interface Interpretation {
  readonly dateOrder: Order | null | Open;
  /** Null if the first rows have none. */
  readonly decimalMark: DecimalMark | null | Open;
  /** By the column's name. */
  readonly units: Readonly<Record<string, Unit | Open>>;
  /** The unit of any other column whose layout and name give none. */
  readonly otherUnit: Unit;
  /** Most starts have a fraction of a second, so a start without one is exact too. */
  readonly hasFineTimes: boolean;
  readonly evidence: Evidence;
}

export type Question = "date_order" | "duration_unit" | "decimal_mark";

/** Thrown for a value whose reading is open. Unlike a `Fault`, it does not reject the row. */
export class Undecided {
  constructor(readonly question: Question) {}
}

export interface Premises extends InterpretationOptions {
  /** The order that the layout's publisher is known to use. */
  readonly dates?: Order | undefined;
  /** The interpretation of the file that this one follows, as after log rotation. */
  readonly earlier?: Interpretation | undefined;
  /** No more rows will come, so only a question that has no default stays open. */
  readonly hasEnded: boolean;
}

/** The decimal mark is taken from this many records, so that no file is read to its end only to find it. */
export const MARK_RECORDS = 300;
/** If one order is more than this many times as common as the other, the other dates count as typing errors. */
const CLEAR_MAJORITY = 10;
/** A few rows fit another unit by chance. If such rows exceed both this number and this share, the file mixes units. */
const MOST_BY_CHANCE = { rows: 20, share: 0.05 };

export function interpret(evidence: Evidence, premises: Premises): Interpretation {
  return {
    dateOrder: dateOrderOf(evidence, premises),
    decimalMark: decimalMarkOf(evidence, premises),
    units: Object.fromEntries([
      ...Object.entries(premises.earlier?.units ?? {}).filter(([, unit]) => unit !== OPEN),
      ...Object.entries(evidence.units).map(([column, votes]) => [column, unitOf(column, votes, premises)]),
    ]),
    otherUnit: UNIT_OF[premises.durationUnit ?? "s"],
    hasFineTimes: 2 * evidence.fineStarts > evidence.records,
    evidence,
  };
}

function dateOrderOf({ dates, doubt }: Evidence, premises: Premises): Interpretation["dateOrder"] {
  const given = premises.dateOrder && ORDER_OF[premises.dateOrder];
  // The option counts as a date, so that one typing error cannot overrule it.
  const count = (order: Order) => dates[order] + Number(order === given);
  const [dayFirst, monthFirst] = [count("day first"), count("month first")];
  if (dayFirst > CLEAR_MAJORITY * monthFirst) return "day first";
  if (monthFirst > CLEAR_MAJORITY * dayFirst) return "month first";
  const usual = dayFirst + monthFirst === 0 ? (settled(premises.earlier?.dateOrder) ?? premises.dates) : undefined;
  return given ?? usual ?? (premises.hasEnded && !doubt ? null : OPEN);
}

function decimalMarkOf({ marks, records }: Evidence, { earlier, hasEnded }: Premises): Interpretation["decimalMark"] {
  if (marks["."] !== marks[","]) return marks["."] > marks[","] ? "." : ",";
  if (earlier && earlier.decimalMark !== OPEN) return earlier.decimalMark;
  return hasEnded || records >= MARK_RECORDS ? null : OPEN;
}

/** Publishers sometimes change the unit and keep the column's name, so the rows come first. */
function unitOf(column: string, votes: Record<Unit, number>, premises: Premises): Unit | Open {
  const given = premises.durationUnit && UNIT_OF[premises.durationUnit];
  const [first, second] = likeliest(votes);
  if (votes[second] > Math.max(MOST_BY_CHANCE.rows, MOST_BY_CHANCE.share * votes[first])) return given ?? OPEN;
  if (votes[first] > 0) return first;
  const usual = unitInName(column) ?? given ?? settled(premises.earlier?.units[column]);
  return usual ?? (premises.hasEnded ? "seconds" : OPEN);
}

const likeliest = (votes: Record<Unit, number>) => UNITS.toSorted((a, b) => votes[b] - votes[a]) as [Unit, Unit];
export const settled = <Answer>(answer: Answer | Open): Answer | undefined => (answer === OPEN ? undefined : answer);
export const unitInName = (column: string): Unit | undefined => (column.endsWith("(ms)") ? "milliseconds" : undefined);

/** The tolerance when a duration is compared with its start and end, since each may be given in whole minutes. */
const SLACK_S = 60;

/** The only unit in which a duration fits the time from its trip's start to its end, if there is one. */
export function fittingUnit(written: number, elapsedS: number): Unit | undefined {
  // An end that is not after the start may be a placeholder, and would fit any duration in milliseconds.
  if (elapsedS <= 0) return undefined;
  // Within the tolerance, a trip of under a minute would also fit milliseconds.
  if (written === elapsedS && written > 1) return "seconds";
  const [unit, another] = UNITS.filter((unit) => Math.abs(IN_SECONDS[unit](written) - elapsedS) <= SLACK_S);
  return another ? undefined : unit;
}

/** Throws if a source that has ended leaves a question open. */
export function requireSettled(file: string, { dateOrder, units, evidence }: Interpretation): void {
  const refusal = (message: string) => new BicistreamError("INPUT_UNREADABLE", message);
  if (dateOrder === OPEN && evidence.doubt) {
    const why =
      evidence.dates["day first"] > 0 ? "the file has dates of both kinds" : "no date in the file settles which";
    const what = `"${evidence.doubt.text}" could have the day or the month first, and ${why}`;
    throw refusal(`${file}, line ${evidence.doubt.line}: ${what}. Give --date-order dmy or mdy.`);
  }
  for (const [column, votes] of Object.entries(evidence.units)) {
    if (units[column] !== OPEN) continue;
    const [first, second] = likeliest(votes);
    const problem = `${file} gives ${column} in ${first} in some rows, and in ${second} in others.`;
    throw refusal(`${problem} If it was joined from several files, give the original files instead.`);
  }
}
