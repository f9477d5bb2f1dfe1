/** Checks the shape of a definition at run time, because it may come from plain JavaScript. */

import * as dimensions from "../dimensions.ts";
import { ANALYSIS_NAMES } from "../list.ts";
import * as groupMeasures from "../measures.ts";
import { wrongTable } from "../table.ts";
import type { TableDefinition } from "./types.ts";

// Users may name every export of those two files but these few. Fingerprints hold the names, so they never change.
const { ARRIVALS, DEPARTURES, movesABike, ...DIMENSIONS } = dimensions;
const { daysOf, onDays, perDay, ...MEASURES } = groupMeasures;

export { DIMENSIONS, MEASURES };

/** Besides the built-in analyses, `tables/` holds `stations` and the service report's `service` and `service-*`. */
const isTaken = (name: string) => [...ANALYSIS_NAMES, "stations"].includes(name) || /^service($|-)/.test(name);

const isObject = (given: unknown): given is Record<string, unknown> =>
  typeof given === "object" && given !== null && !Array.isArray(given);
const isFunction = (given: unknown) => typeof given === "function";
const isWordOf = (words: object, given: unknown) => typeof given === "string" && Object.hasOwn(words, given);

export function checkShape(given: unknown): asserts given is TableDefinition {
  if (!isObject(given) || typeof given.name !== "string") {
    throw wrongTable("that was given", "is not an object with a name. Write table({ name, by, measures }).");
  }
  const { name, where, by, measures, version } = given;
  if (!/^[a-z\d][\w-]{0,63}$/i.test(name)) {
    throw wrongTable(`"${name}"`, "needs a name that suits a file: up to 64 letters a to z, digits, - and _.");
  }
  // Some file systems take `Ages.csv` for `ages.csv`.
  if (isTaken(name.toLowerCase()))
    throw wrongTable(name, "has a name that is kept for a built-in table. Choose another.");
  // A misspelt field is refused, because a condition that is silently ignored gives wrong figures.
  const allowOnly = (part: object, place: string, fields: readonly string[]) => {
    const unknown = Object.keys(part).find((field) => !fields.includes(field));
    if (unknown)
      throw wrongTable(name, `has the unknown field ${place}${unknown}. The fields there are ${fields.join(", ")}.`);
  };
  allowOnly(given, "", ["name", "where", "by", "measures", "version"]);
  if ("where" in given && where !== undefined && !isFunction(where))
    throw wrongTable(name, "needs a function as its where.");
  if (!["undefined", "string", "number"].includes(typeof version))
    throw wrongTable(name, "needs a text or a number as its version.");
  if (!isObject(by)) throw wrongTable(name, "needs an object as its by, such as { hour }, or {} for one row.");
  if (!isObject(measures)) throw wrongTable(name, "needs an object as its measures, such as { trips: count }.");
  // JavaScript moves a key that is a whole number to the front, which would change the order of columns and rows.
  const unfit = [...Object.keys(by), ...Object.keys(measures)].find((column) => /^\s*\d*$/.test(column));
  if (unfit !== undefined) throw wrongTable(name, `has a column named "${unfit}". Give it a name with a letter.`);

  for (const [column, part] of Object.entries(by)) {
    if (!isObject(part) || !(isWordOf(DIMENSIONS, part.dimension) || isFunction(part.of))) {
      throw wrongTable(
        name,
        `cannot group by ${column}. Use { of, label } or one of ${Object.keys(DIMENSIONS).join(", ")}.`,
      );
    }
    allowOnly(part, `by.${column}.`, "dimension" in part ? ["dimension", "label"] : ["of", "label", "perEnd"]);
    if (part.label !== undefined && !isFunction(part.label))
      throw wrongTable(name, `needs a function as the label of ${column}.`);
  }
  for (const [column, part] of Object.entries(measures)) {
    if (!isObject(part) || !(isWordOf(MEASURES, part.measure) || isFunction(part.of))) {
      throw wrongTable(
        name,
        `cannot measure ${column}. Use { of, fractional } or one of ${Object.keys(MEASURES).join(", ")}.`,
      );
    }
    allowOnly(part, `measures.${column}.`, "measure" in part ? ["measure"] : ["of", "fractional"]);
  }
}
