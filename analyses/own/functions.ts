/** Wraps users' functions to check their results: on the samples when a table is defined, and on every real trip. */
import { createHash } from "node:crypto";
import { DAY_MS, HOUR_MS, type LocalTime, localTimeAt } from "../../domain/calendar.ts";
import { BicistreamError, messageOf } from "../../domain/errors.ts";
import type { Cell } from "../../domain/results.ts";
import { wrongTable } from "../table.ts";
import type { Condition, OwnDimension, TableEnd, TableTrip } from "./types.ts";

export interface Sample {
  readonly trip: TableTrip;
  readonly start: LocalTime;
}

/** A prime, so that `(i * step) % COUNT` visits every number below it, whatever the step. */
const COUNT = 11_003;
/** 1 January 2010. */
const FIRST_DAY = 14_610;

let made: readonly Sample[] | undefined;

/**
 * Invented trips, on which users' functions are tried when a table is defined. The results go into the table's
 * fingerprint. So these trips must never change, or no stored fingerprint would match any more. They cover every date
 * from 2010 to 2039, every duration up to three hours, and the station ids up to 4,999.
 */
export function samples(): readonly Sample[] {
  made ??= Array.from({ length: COUNT }, (_, i) => sample((step) => (i * step) % COUNT));
  return made;
}

function sample(spread: (step: number) => number): Sample {
  const station = (n: number) => (n < 10_000 ? n % (n < 5000 ? 5000 : 300) : n < 10_500 ? null : `S${n % 50}`);
  const origin = station(spread(7919));
  const seconds = spread(4241);
  // The time zone is UTC. A `Calendar` would take a tenth of a second for this many samples.
  const start = localTimeAt((FIRST_DAY + spread(1)) * DAY_MS + (spread(6007) % 24) * HOUR_MS, 0);
  const trip = {
    startMs: start.day * DAY_MS + start.hour * HOUR_MS + (spread(883) % 3600) * 1000,
    durationS: seconds <= 10_850 ? seconds - 50 : 10_800 + 300 * (seconds - 10_850) ** 2,
    origin,
    destination: spread(2657) % 16 === 0 ? origin : station(spread(3571)),
    userType: spread(5003) % 8,
    ageRange: spread(9001) % 7,
  };
  return { trip, start };
}

/** The key that stands for null in a user's dimension. It sorts first. */
export const EMPTY = -(2 ** 31);

/** A table's name, and which of its functions this is, such as `by.length`. */
export type FunctionName = readonly [table: string, part: string];

/** Gives a 32-bit key for a trip, or for one end of it. */
export type KeyOf = (trip: TableTrip, start: LocalTime, end: TableEnd) => number;

const describe = ({ origin, destination, durationS, userType, ageRange }: TableTrip) =>
  `the trip ${JSON.stringify({ origin, destination, durationS, userType, ageRange })}`;
const shown = (value: unknown) =>
  typeof value === "number" || value === undefined
    ? String(value)
    : value instanceof Promise
      ? "a promise"
      : `a value of type ${typeof value}`;

function failure([table, part]: FunctionName, subject: string, cause: unknown): unknown {
  if (cause instanceof BicistreamError) return cause;
  return wrongTable(table, `fails in ${part} on ${subject}: ${messageOf(cause).replace(/\.?$/, ".")}`, cause);
}

export function checkedCondition(name: FunctionName, where: Condition): Condition {
  return (trip, start) => {
    try {
      const answer: unknown = where(trip, start);
      // A condition such as `trip.origin && …` can return null, which we accept as false.
      if (typeof answer === "boolean" || answer === null) return answer === true;
      throw new Error(`it gives ${shown(answer)}, and must give true or false`);
    } catch (error) {
      throw failure(name, describe(trip), error);
    }
  };
}

const endWasRead = (): never => {
  throw new Error("it reads the trip's end, which needs perEnd: true");
};
const NO_END = new Proxy({} as TableEnd, { get: endWasRead });

/** Without this check, a tally would silently drop a fraction, and would count text or undefined as 0. */
export function checkedKey(name: FunctionName, dimension: OwnDimension): KeyOf {
  return (trip, start, end) => {
    try {
      const value: unknown = dimension.of(trip, start, dimension.perEnd ? end : NO_END);
      if (value === null) return EMPTY;
      if (typeof value === "boolean" || (typeof value === "number" && (value | 0) === value && value !== EMPTY))
        return Number(value);
      throw new Error(
        `it gives ${shown(value)}, and must give null, or a whole number that fits 32 bits. Round it, or number the texts and add a label`,
      );
    } catch (error) {
      throw failure(name, describe(trip), error);
    }
  };
}

/** Checks the result of a label or a measure. A division by zero gives an empty cell. */
export function checkedCell<Given>(name: FunctionName, of: (given: Given) => unknown): (given: Given) => Cell {
  return (given) => {
    try {
      const cell = of(given);
      if (typeof cell === "number") return Number.isFinite(cell) ? cell : null;
      if (typeof cell === "string" || cell === null) return cell;
      throw new Error(`it gives ${shown(cell)}, and must give a number, a text or null`);
    } catch (error) {
      throw failure(name, JSON.stringify(given), error);
    }
  };
}

/**
 * Makes it an error to read a field that does not exist. Otherwise a misspelling such as `trip.duration > 3600` would
 * silently be false for every trip.
 */
export const strictly = <Fields extends object>(fields: Fields): Fields => new Proxy(fields, STRICT) as Fields;

const STRICT: ProxyHandler<object> = {
  get(fields, name) {
    if (typeof name === "symbol" || name in fields || name === "toJSON") return Reflect.get(fields, name);
    throw new Error(`it reads ${name}, but the fields are ${Object.keys(fields).join(", ")}`);
  },
  // The built-in tables are given the same objects.
  set(_, name) {
    throw new Error(`it changes ${String(name)}, which other tables read too`);
  },
};

/** This many samples are tried twice: once through `strictly`, and once as they are. */
const TRIED_TWICE = 1000;

/**
 * Returns a function's results at each end of each sample. All processors must compute the same keys, so a function
 * that gives different results for the same trip is refused.
 */
export function answersOf(name: FunctionName, keyOf: KeyOf): Int32Array {
  const at = ({ trip, start }: Sample, arrives: boolean, seen: typeof strictly) => {
    const station = arrives ? trip.destination : trip.origin;
    return keyOf(seen(trip), seen(start), seen({ station: station ?? 0, arrives }));
  };
  const answers = (some: readonly Sample[], seen: typeof strictly) =>
    Int32Array.from(some.flatMap((sample) => [at(sample, false, seen), at(sample, true, seen)]));
  const first = answers(samples().slice(0, TRIED_TWICE), strictly);
  const all = answers(samples(), (fields) => fields);
  if (first.some((answer, i) => answer !== all[i])) {
    throw wrongTable(
      name[0],
      `gives different answers for one trip in ${name[1]}. That function must depend only on the trip.`,
    );
  }
  return all;
}

/**
 * Hashes both a function's code and its results on the samples. The code alone would miss a changed constant outside
 * the function. The results alone would miss a change that affects no sample. Changes of formatting are ignored.
 */
export function fingerprintOf(code: object, answers: Int32Array): string {
  const text =
    "word" in code
      ? String(code.word)
      : String(code)
          .replace(/\s|;|,(?=\s*[)\]}])/g, "")
          .replaceAll("'", '"')
          .replace(/\((\w+)\)=>/g, "$1=>");
  return createHash("sha256").update(text).update(answers.join()).digest("hex").slice(0, 16);
}
