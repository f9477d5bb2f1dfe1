import { isDeepStrictEqual } from "node:util";
import type { TableFingerprint } from "../../domain/settings.ts";

export interface Difference {
  readonly kind: "added" | "changed" | "renamed" | "removed";
  /** A clause, such as `the table rides is new`. */
  readonly text: string;
}

const PARTS = {
  where: "its where",
  keys: "its keys",
  tallyNames: "what its measures count",
  version: "its version",
} as const;

/** The parts of a fingerprint, without the table's name. */
export const partsOf = ({ name, where, keys, tallyNames, version }: TableFingerprint) => ({
  where,
  keys: [...keys],
  tallyNames: tallyNames.map((tally) => tally.slice(`own/${name}/`.length)),
  version,
});

/** How the tables that are given now differ from those that were counted so far. */
export function differencesOf(stored: readonly TableFingerprint[], given: readonly TableFingerprint[]): Difference[] {
  const gone = new Set(stored.filter(({ name }) => !given.some((table) => table.name === name)));
  const differences = given.flatMap((table): Difference[] => {
    const { name } = table;
    const now = partsOf(table);
    const counted = stored.find((other) => other.name === name);
    if (counted) {
      const before = partsOf(counted);
      const parts = (Object.keys(PARTS) as (keyof typeof PARTS)[]).filter(
        (part) => !isDeepStrictEqual(before[part], now[part]),
      );
      const text = `the table ${name} has changed in ${parts.map((part) => PARTS[part]).join(" and ")}`;
      return parts.length > 0 ? [{ kind: "changed", text }] : [];
    }
    const twin = [...gone].find((other) => isDeepStrictEqual(partsOf(other), now));
    if (!twin) return [{ kind: "added", text: `the table ${name} is new` }];
    gone.delete(twin);
    return [{ kind: "renamed", text: `the table ${name} was named ${twin.name}` }];
  });
  return [
    ...differences,
    ...[...gone].map(({ name }) => ({ kind: "removed", text: `the table ${name} is not given` }) as const),
  ];
}

export const inWords = (differences: readonly Difference[]): string => differences.map(({ text }) => text).join("; ");
