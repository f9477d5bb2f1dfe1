import type { AlertLevels } from "./alert.ts";
import { areSameFilters, type Filters } from "./filters.ts";
import type { Catalogue, StationId } from "./station.ts";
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
  /** The names of the chosen windows, by size and then step. Read them with `windowsOf`. */
  readonly windows?: readonly string[];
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

/**
 * The time zones whose cities are south of the equator. A pipeline's zone is fixed, so all its stages agree on this.
 */
const SOUTHERN = [
  /^(?:Australia|Antarctica|Brazil|Chile|America\/Argentina)\/|^NZ/,
  /^America\/(?:Araguaina|Asuncion|Bahia|Belem|Buenos_Aires|Campo_Grande|Catamarca|Cordoba|Coyhaique|Cuiaba)$/,
  /^America\/(?:Eirunepe|Fortaleza|Guayaquil|Jujuy|La_Paz|Lima|Maceio|Manaus|Mendoza|Montevideo|Noronha)$/,
  /^America\/(?:Porto_Velho|Punta_Arenas|Recife|Rio_Branco|Santarem|Santiago|Sao_Paulo)$/,
  /^Africa\/(?:Blantyre|Brazzaville|Bujumbura|Dar_es_Salaam|Gaborone|Harare|Johannesburg|Kigali|Kinshasa)$/,
  /^Africa\/(?:Luanda|Lubumbashi|Lusaka|Maputo|Maseru|Mbabane|Nairobi|Windhoek)$/,
  /^Asia\/(?:Dili|Jakarta|Jayapura|Makassar)$|^Atlantic\/(?:St_Helena|Stanley)$|^Indian\/(?!Maldives)/,
  /^Pacific\/(?:Apia|Auckland|Chatham|Easter|Efate|Fiji|Guadalcanal|Noumea|Port_Moresby|Tahiti|Tongatapu)$/,
];

const isSouthern = (timeZone: string): boolean => SOUTHERN.some((zones) => zones.test(timeZone));

/**
 * What the user may choose anew at any time, because no count depends on it. The choices belong to a pipeline, or to a
 * watcher's store, and not to the command that was given them.
 */
export interface Choices {
  readonly levels: AlertLevels;
  readonly catalogue: Catalogue;
}
