/** Turns a user's definition into an analysis like the built-in ones, with its fingerprint. */

import type { Cell } from "../../domain/results.ts";
import type { Settings, TableFingerprint } from "../../domain/settings.ts";
import { isTextKey, stationIdOf, TRIP_KEYS } from "../../domain/station.ts";
import type { Trip } from "../../domain/trip.ts";
import type { Analysis, Dimension } from "../analysis.ts";
import type { GroupMeasure } from "../measures.ts";
import { implausible } from "../subsets.ts";
import { table, wrongTable } from "../table.ts";
import {
  answersOf,
  checkedCell,
  checkedCondition,
  checkedKey,
  EMPTY,
  type FunctionName,
  fingerprintOf,
  type KeyOf,
  strictly,
} from "./functions.ts";
import { checkShape, DIMENSIONS, MEASURES } from "./shape.ts";
import type * as own from "./types.ts";

export interface OwnTable extends Analysis, TableFingerprint {}

/** The user's tables whose definitions this process has. For the other tables, the settings hold only a fingerprint. */
export const ownTablesOf = ({ ownTables = [] }: Settings): OwnTable[] =>
  ownTables.filter((one): one is OwnTable => "answer" in one);

const idOf = (key: number | null) => (key === null ? null : stationIdOf(key));
const withIds = (trip: Trip): own.TableTrip =>
  isTextKey(trip.origin) || isTextKey(trip.destination)
    ? { ...trip, origin: idOf(trip.origin), destination: idOf(trip.destination) }
    : trip;

export function compile(definition: unknown): OwnTable {
  checkShape(definition);
  const { name, version = "" } = definition;
  const chooses = definition.where && checkedCondition([name, "where"], definition.where);
  const keys = Object.entries(definition.by).map(([column, given]) => ({
    column,
    ...(given.dimension !== undefined
      ? wordKey([name, `by.${column}`], given)
      : ownKey([name, `by.${column}`], given, chooses)),
  }));
  const measures = Object.fromEntries(
    Object.entries(definition.measures).map(([column, given]) => [
      column,
      measureOf([name, `measures.${column}`], given),
    ]),
  );
  // A tally's name does not include a column's name, so a renamed column keeps its counts.
  const tallyName = (column: string | null) => {
    const per = column === null ? undefined : measures[column]?.per;
    return `own/${name}/${Object.entries(DIMENSIONS).find(([, word]) => word === per)?.[0] ?? "rows"}`;
  };
  const analysis = table(
    {
      name,
      where: chooses && ((trip, start) => chooses(withIds(trip), start)),
      by: Object.fromEntries(keys.map(({ column, dimension }) => [column, dimension])),
      measures,
    },
    tallyName,
  );
  const chosen = chooses && answersOf([name, "where"], (trip, start) => Number(chooses(trip, start)));
  return {
    ...analysis,
    // A mean may be added to the table later, with no change to its fingerprint.
    isTimed: true,
    where: definition.where && chosen ? fingerprintOf(definition.where, chosen) : "",
    keys: keys.map(({ fingerprint }) => fingerprint),
    tallyNames: analysis.tallies.map((tally) => tally.name).sort(),
    version: String(version),
  };
}

function wordKey(place: FunctionName, given: own.DimensionWord) {
  const word: Dimension = DIMENSIONS[given.dimension as keyof typeof DIMENSIONS];
  if (!given.label) return { dimension: word, fingerprint: given.dimension };
  // A built-in dimension needs a numeric key, so text ids in the samples are replaced by 0.
  const numberOf = (id: unknown) => (typeof id === "number" ? id : 0);
  const values = answersOf(place, (trip, start, { station, arrives }) => {
    const numbered = { ...trip, user: null, origin: numberOf(trip.origin), destination: numberOf(trip.destination) };
    return word.of(numbered, start, { station: numberOf(station), arrives });
  });
  const label = labelOf(place, given, word.label ?? ((value) => value), values);
  return { dimension: { ...word, label, type: "text" as const }, fingerprint: given.dimension };
}

function ownKey(place: FunctionName, given: own.OwnDimension, chooses: own.Condition | undefined) {
  const checked = checkedKey(place, given);
  // A processor computes the key for every trip and end, even if it then leaves them out. We do not call the user's
  // function for a trip that `where` rejects, or for an end with no station.
  const keyOf: KeyOf = (trip, start, end) => {
    const isLacking = given.perEnd && (end.arrives ? trip.destination : trip.origin) === null;
    return isLacking || (chooses && !chooses(trip, start)) ? EMPTY : checked(trip, start, end);
  };
  const values = answersOf(place, keyOf);
  const dimension: Dimension = {
    ...(given.perEnd && { perEnd: true }),
    ...(given.label && { type: "text" }),
    of: (trip, start, end) =>
      keyOf(withIds(trip), start, isTextKey(end.station) ? { ...end, station: stationIdOf(end.station) } : end),
    label: labelOf(place, given, (value) => (value === EMPTY ? null : value), values),
  };
  return { dimension, fingerprint: `${given.perEnd ? "end " : ""}${fingerprintOf(given.of, values)}` };
}

/**
 * A label changes how a key is written, but does not merge rows. Two values with the same label would make two rows
 * that look the same, each with part of the trips, so such a label is refused.
 */
function labelOf(
  place: FunctionName,
  given: { label?(cell: Cell): unknown },
  plain: NonNullable<Dimension["label"]>,
  values: Int32Array,
) {
  if (!given.label) return plain;
  const written = checkedCell<Cell>([place[0], `${place[1]}.label`], (cell) => given.label?.(cell) ?? cell);
  const label: typeof plain = (value, keys) => (plain(value, keys) === null ? null : written(plain(value, keys)));
  const seen = new Map<string, number>();
  for (const value of new Set(values)) {
    const text = String(label(value, TRIP_KEYS));
    const other = seen.get(text);
    if (other !== undefined) {
      throw wrongTable(
        place[0],
        `writes both ${plain(other, TRIP_KEYS)} and ${plain(value, TRIP_KEYS)} as "${text}" in ${place[1]}. To join rows, give them one value with { of }.`,
      );
    }
    seen.set(text, value);
  }
  return label;
}

function measureOf(place: FunctionName, given: own.Measure): GroupMeasure {
  if ("measure" in given) return MEASURES[given.measure as keyof typeof MEASURES];
  const of = checkedCell(place, (row: Parameters<own.OwnMeasure["of"]>[0]) => given.of(row));
  const sample = of(strictly({ trips: 2, timedTrips: 2, durationS: 1200 }));
  return {
    needs: "trips once in a row",
    ...(typeof sample === "string" && { type: "text" }),
    ...(given.fractional && { fractional: true }),
    without: implausible,
    of: ({ trips, durationS }, _, leftOut) =>
      of({ trips, timedTrips: trips - leftOut.trips, durationS: durationS - leftOut.durationS }),
  };
}
