/**
 * Most tallies can be made from a few base groupings. A block's trips are summed by a base's key once, and each tally
 * that follows from it then visits a few hundred rows instead of every trip.
 */
import type { Dimension, TallyDefinition } from "../analyses/analysis.ts";
import { ageRange, band, date, direction, hour, station, userType, zone } from "../analyses/dimensions.ts";

interface Base {
  readonly key: readonly Dimension[];
  /** Dimensions that cannot differ between two trips with the same key, at the same end. */
  readonly implies: readonly Dimension[];
}

const BASES: readonly Base[] = [
  { key: [date, hour, ageRange], implies: [band] },
  { key: [date, station], implies: [zone, direction] },
  { key: [station, ageRange, userType], implies: [zone, direction] },
];

export const isPerEnd = (key: readonly Dimension[]): boolean => key.some((dimension) => dimension.perEnd);

/** Tallies that are made from the same base key. With null, they are made from the trips themselves. */
export interface Family {
  readonly base: readonly Dimension[] | null;
  readonly definitions: readonly TallyDefinition[];
}

export function familiesOf(definitions: readonly TallyDefinition[]): Family[] {
  const baseOf = (definition: TallyDefinition) => BASES.find((base) => followsFrom(definition, base))?.key ?? null;
  return [...new Set(definitions.map(baseOf))].map((base) => ({
    base,
    definitions: definitions.filter((definition) => baseOf(definition) === base),
  }));
}

function followsFrom({ where, key }: TallyDefinition, base: Base): boolean {
  // A user's label makes a copy of a dimension, so dimensions are compared by their functions.
  const isFixed = ({ of, ofDate }: Dimension) =>
    (ofDate && base.key.includes(date)) || [...base.key, ...base.implies].some((fixed) => fixed.of === of);
  return where === undefined && isPerEnd(key) === isPerEnd(base.key) && key.every(isFixed);
}
