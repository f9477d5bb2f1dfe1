import { ANALYSIS_NAMES } from "../analyses/list.ts";
import { Calendar } from "../domain/calendar.ts";
import { BicistreamError } from "../domain/errors.ts";
import type { Filters } from "../domain/filters.ts";
import type { Log } from "../domain/log.ts";
import type { Settings } from "../domain/settings.ts";
import type { Catalogue } from "../domain/station.ts";
import { isFeed, isOfTables } from "../domain/system.ts";
import { printable } from "../domain/text.ts";
import { loadCatalogue } from "../producers/catalogue/catalogue.ts";
import { type Input, surveyedIn } from "../producers/input/input.ts";
import type { FilterOptions } from "./options.ts";
import { type AnalysisOptions, loadOwnTables } from "./own-tables.ts";

export interface CountingOptions extends FilterOptions, AnalysisOptions {
  readonly timeZone?: string;
  readonly stations?: readonly string[];
  /** The catalogue that the pipeline or the watcher's store has saved. It is used if `stations` is not given. */
  readonly savedCatalogue?: Catalogue | undefined;
}

/** How trips are counted, according to the options. */
export interface Counting {
  readonly settings: Settings;
  readonly calendar: Calendar;
  readonly catalogue: Catalogue;
}

const usage = (message: string) => new BicistreamError("USAGE", message);

export async function catalogueOf({ stations = [], savedCatalogue }: CountingOptions, log: Log): Promise<Catalogue> {
  return (stations.length === 0 && savedCatalogue) || loadCatalogue(stations, (note) => log.warn(note));
}

export async function countingOf(options: CountingOptions, log: Log): Promise<Counting> {
  const { origin, district, from, to, minDuration, maxDuration } = options;
  const calendar = new Calendar(options.timeZone);
  if (district && !options.stations && !options.savedCatalogue)
    throw usage("--district needs --stations, to know which stations are in it.");
  if ((from ?? -Infinity) > (to ?? Infinity)) throw usage("--from is later than --to.");
  if ((minDuration ?? -Infinity) > (maxDuration ?? Infinity)) throw usage("--min-duration is above --max-duration.");

  const catalogue = await catalogueOf(options, log);
  const filters: Filters = {
    userTypes: options.userType ?? null,
    ageRanges: options.age ?? null,
    origins: origin ?? null,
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
    ownTables: await loadOwnTables(options),
    district: null,
  };
  return { settings: withDistrict(settings, options, catalogue), calendar, catalogue };
}

/**
 * The counting to assume until the files are open. With `--stations`, `--district` is left for `countingFor` to apply,
 * because the files' rows may give the stations' places that it needs.
 */
export const assumedCounting = (options: CountingOptions, log: Log): Promise<Counting> =>
  countingOf({ ...options, district: options.stations || options.savedCatalogue ? undefined : options.district }, log);

/** Completes the assumed counting once the files are open and their bike-share system is known. */
export function countingFor(
  input: Pick<Input, "system" | "sources">,
  assumed: Counting,
  options: FilterOptions,
): Counting {
  const { system } = input;
  const textId = options.origin?.find((id) => typeof id === "string");
  if (textId && !(system && isOfTables(system))) {
    throw usage(`--origin has "${printable(textId)}", but these trips' station ids are numbers, such as 64-91,135.`);
  }
  const catalogue = catalogueFor(input, assumed.catalogue);
  const settings = withDistrict(assumed.settings, options, catalogue);
  if (!system) return { ...assumed, settings, catalogue };
  const { timeZone } = system;
  return { settings: { ...settings, system, timeZone }, calendar: new Calendar(timeZone), catalogue };
}

export function catalogueFor({ system, sources }: Pick<Input, "system" | "sources">, catalogue: Catalogue): Catalogue {
  if (system && isFeed(system)) return catalogue;
  return catalogue.forTrips(system && isOfTables(system) ? surveyedIn(sources) : null);
}

function withDistrict(settings: Settings, { district, origin }: FilterOptions, catalogue: Catalogue): Settings {
  if (!district) return settings;
  const origins = catalogue.idsIn(district).filter((id) => origin?.includes(id) ?? true);
  const all = [...catalogue.describe([], "files").values()].flatMap(({ district }) => district ?? []);
  const known = catalogue.idsIn([...new Set(all)]);
  return { ...settings, filters: { ...settings.filters, origins }, district: { known, origins: origin ?? null } };
}
