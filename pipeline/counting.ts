import { ANALYSIS_NAMES } from "../analyses/list.ts";
import type { AlertLevels } from "../domain/alert.ts";
import { Calendar } from "../domain/calendar.ts";
import { BicistreamError } from "../domain/errors.ts";
import type { Filters } from "../domain/filters.ts";
import type { Log } from "../domain/log.ts";
import type { Settings } from "../domain/settings.ts";
import type { Catalogue } from "../domain/station.ts";
import type { System } from "../domain/system.ts";
import { loadCatalogue } from "../producers/catalogue/catalogue.ts";
import type { FilterOptions } from "./options.ts";

export interface CountingOptions extends FilterOptions {
  readonly timeZone?: string;
  readonly stations?: readonly string[];
}

/** What the options say of the counting. */
export interface Counting {
  readonly settings: Settings;
  readonly calendar: Calendar;
  readonly catalogue: Catalogue;
}

const usage = (message: string) => new BicistreamError("USAGE", message);

export const catalogueOf = ({ stations = [] }: { stations?: readonly string[] }, log: Log): Promise<Catalogue> =>
  loadCatalogue(stations, (note) => log.warn(note));

export async function countingOf(options: CountingOptions, log: Log): Promise<Counting> {
  const { origin, district, from, to, minDuration, maxDuration } = options;
  const calendar = new Calendar(options.timeZone);
  if (district && !options.stations) throw usage("--district needs --stations, to know which stations are in it.");
  if ((from ?? -Infinity) > (to ?? Infinity)) throw usage("--from is later than --to.");
  if ((minDuration ?? -Infinity) > (maxDuration ?? Infinity)) throw usage("--min-duration is above --max-duration.");

  const catalogue = await catalogueOf(options, log);
  const inDistrict = district && catalogue.idsIn(district);
  const filters: Filters = {
    userTypes: options.userType ?? null,
    ageRanges: options.age ?? null,
    origins: inDistrict?.filter((id) => origin?.includes(id) ?? true) ?? origin ?? null,
    season: options.season ?? null,
    firstDay: from ?? null,
    lastDay: to ?? null,
    maxStation: options.maxStation ?? null,
    minDurationS: minDuration ?? null,
    maxDurationS: maxDuration ?? null,
  };
  const settings: Settings = {
    timeZone: calendar.timeZone,
    filters,
    analyses: ANALYSIS_NAMES,
    district: district ? { known: idsWithDistrict(catalogue), origins: origin ?? null } : null,
  };
  return { settings, calendar, catalogue };
}

/** The counting of a saved feed's files. */
export function countingFor(system: System | null, counting: Counting): Counting {
  if (!system) return counting;
  const { settings, catalogue } = counting;
  return {
    settings: { ...settings, system, timeZone: system.timeZone },
    calendar: new Calendar(system.timeZone),
    catalogue,
  };
}

function idsWithDistrict(catalogue: Catalogue): number[] {
  const districts = [...catalogue.describe([], "files").values()].flatMap(({ district }) => district ?? []);
  return catalogue.idsIn([...new Set(districts)]);
}

export function levelsOf({ alertAt, lowAt, lowClear, crowdedAt, crowdedClear }: AlertLevels): AlertLevels {
  if (lowClear <= lowAt) throw usage(`--low-clear (${lowClear}) must be above --low-at (${lowAt}).`);
  if (crowdedClear <= crowdedAt)
    throw usage(`--crowded-clear (${crowdedClear}) must be above --crowded-at (${crowdedAt}).`);
  return { alertAt, lowAt, lowClear, crowdedAt, crowdedClear };
}
