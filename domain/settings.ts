import type { Filters } from "./filters.ts";
import { isSouthern } from "./hemisphere.ts";
import type { StationId } from "./station-id.ts";
import { BICIMAD, isBicimad, type System } from "./system.ts";

/** What decides the counts of a user's own table. The names of its columns and its labels do not, so they may change. */
export interface TableFingerprint {
  readonly name: string;
  /** A hash of its condition. Empty if it has none. */
  readonly where: string;
  /** For each key column, its word in the vocabulary or a hash of its function. */
  readonly keys: readonly string[];
  readonly tallyNames: readonly string[];
  readonly version: string;
}

/** What decides a pipeline's results. Fixed for its whole life, or its panes would not add up. */
export interface Settings {
  readonly timeZone: string;
  /** Whose data it is, in that same time zone. Absent means BiciMAD; read it with `systemOf`. */
  readonly system?: System;
  readonly filters: Filters;
  /** The built-in tables that it counts. A pipeline made before a table was added goes on without that one. */
  readonly analyses: readonly string[];
  /** Those of `--analysis`, in order of name. `ownTablesOf` gives the ones whose code is at hand too. */
  readonly ownTables?: readonly TableFingerprint[];
  /** Only with `--district`. It changes no result, but lets the processors count the trips of unknown district. */
  readonly district?: {
    /** The stations whose district the catalogue gives, ascending. */
    readonly known: readonly StationId[];
    /** `--origin` alone. */
    readonly origins: readonly StationId[] | null;
  } | null;
}

export const systemOf = ({ system, timeZone }: Settings): System => system ?? { ...BICIMAD, timeZone };

const OPPOSITE = { spring: "autumn", summer: "winter", autumn: "spring", winter: "summer" } as const;

/** The filters to apply. `seasonOf` goes by the north, so a southern system's summer is asked for as winter. */
export function appliedFilters({ filters, system }: Settings): Filters {
  const isTurned = system !== undefined && !isBicimad(system) && isSouthern(system.timeZone);
  return isTurned && filters.season ? { ...filters, season: OPPOSITE[filters.season] } : filters;
}
