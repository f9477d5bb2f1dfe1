import { areSameFilters, type Filters } from "./filters.ts";
import { isSouthern } from "./hemisphere.ts";
import type { StationId } from "./station-id.ts";
import { BICIMAD, isBicimad, type System } from "./system.ts";

/**
 * Everything that decides the counts of a user's own table. Column names and labels are not in it, so they may change.
 */
export interface TableFingerprint {
  readonly name: string;
  /** A hash of the table's condition. Empty if the table has no condition. */
  readonly where: string;
  /** For each key column, its word in the vocabulary or a hash of its function. */
  readonly keys: readonly string[];
  readonly tallyNames: readonly string[];
  readonly version: string;
}

/** Everything that decides a pipeline's results. It never changes, or the pipeline's panes could not be added up. */
export interface Settings {
  readonly timeZone: string;
  /** The system that the data belongs to, with the same time zone. Absent means BiciMAD, so read it with `systemOf`. */
  readonly system?: System;
  readonly filters: Filters;
  /** The built-in tables that the pipeline counts. A pipeline does not count a table that a later release added. */
  readonly analyses: readonly string[];
  /** The tables of `--analysis`, in order of name. `ownTablesOf` returns the tables whose code this process has. */
  readonly ownTables?: readonly TableFingerprint[];
  /** Set only if a filter names a district. It lets the processors count the trips of unknown district. */
  readonly district?: {
    /** The stations whose district the catalogue gives, ascending. */
    readonly known: readonly StationId[];
    /** Only where `isDistrictOfOrigins`: the station ids of `--origin`, before `--district` narrowed them. */
    readonly origins: readonly StationId[] | null;
  } | null;
}

export const systemOf = ({ system, timeZone }: Settings): System => system ?? { ...BICIMAD, timeZone };

/** Up to format 2, `--district` kept only the trips that start in the district, and stored its stations as origins. */
export const isDistrictOfOrigins = ({ district, filters }: Settings): boolean =>
  Boolean(district) && !filters.areaNames && !filters.originNames;

/** Whether the options that give `wanted` gave `stored` while `--district` still chose origins. */
export function gaveOrigins(wanted: Filters, stored: Filters): boolean {
  const origins = wanted.area?.filter((id) => wanted.origins?.includes(id) ?? true) ?? null;
  return Boolean(wanted.areaNames) && areSameFilters({ ...wanted, area: null, origins }, stored);
}

const OPPOSITE = { spring: "autumn", summer: "winter", autumn: "spring", winter: "summer" } as const;

/** The filters to apply. `seasonOf` knows only northern seasons, so a southern system gets the opposite season. */
export function appliedFilters({ filters, system }: Settings): Filters {
  const isInTheSouth = system !== undefined && !isBicimad(system) && isSouthern(system.timeZone);
  return isInTheSouth && filters.season ? { ...filters, season: OPPOSITE[filters.season] } : filters;
}
