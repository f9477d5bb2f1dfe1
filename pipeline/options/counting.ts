import { ANALYSIS_NAMES } from "../../analyses/list.ts";
import type { Log } from "../../common/log.ts";
import { printable } from "../../common/safe-text.ts";
import { Calendar } from "../../domain/calendar.ts";
import { type BicistreamError, usage } from "../../domain/errors.ts";
import type { Filters, Naming } from "../../domain/filters.ts";
import type { Settings } from "../../domain/settings.ts";
import { type Catalogue, compareStationIds, type StationId } from "../../domain/station.ts";
import { isFeed, isOfTables } from "../../domain/system.ts";
import { loadCatalogue } from "../../producers/catalogue/catalogue.ts";
import { districtKey } from "../../producers/catalogue/names.ts";
import { type Input, surveyedIn } from "../../producers/input/input.ts";
import { type AnalysisOptions, loadOwnTables } from "./own-tables.ts";
import type { FilterOptions } from "./shared.ts";

export interface CountingOptions extends FilterOptions, AnalysisOptions {
  readonly timeZone?: string;
  /** The names of the chosen windows. */
  readonly window?: readonly string[];
  readonly stations?: readonly string[];
  readonly encoding?: string;
}

/** How trips are counted, according to the options. */
export interface Counting {
  readonly settings: Settings;
  readonly calendar: Calendar;
  readonly catalogue: Catalogue;
}

/** Refuses options that are wrong whatever the input is. */
export function checkCounting({ timeZone, from, to, minDuration, maxDuration }: CountingOptions): void {
  new Calendar(timeZone);
  if ((from ?? -Infinity) > (to ?? Infinity)) throw usage("--from is later than --to.");
  if ((minDuration ?? -Infinity) > (maxDuration ?? Infinity)) throw usage("--min-duration is above --max-duration.");
}

/** The catalogue of `--stations`, or else the one that a pipeline or a watcher's store has saved. */
export async function catalogueOf(
  { stations = [], encoding }: CountingOptions,
  saved: Catalogue | undefined,
  log: Log,
): Promise<Catalogue> {
  return (stations.length === 0 && saved) || loadCatalogue(stations, (note) => log.warn(note), encoding);
}

/** The counting for a stage that does not see the source. */
export async function countingOf(options: CountingOptions, saved: Catalogue | undefined, log: Log): Promise<Counting> {
  const assumed = await assumedCounting(options, saved, log);
  return { ...assumed, settings: withDistricts(assumed.settings, options, assumed.catalogue, true) };
}

/**
 * The counting to assume until the files are open. Districts are left for `countingFor` to look up, because the files'
 * rows may give the stations' places that it needs.
 */
export async function assumedCounting(
  options: CountingOptions,
  saved: Catalogue | undefined,
  log: Log,
): Promise<Counting> {
  const calendar = new Calendar(options.timeZone);
  if (options.district && !options.stations && !saved)
    throw usage("--district needs --stations, to know which stations are in it.");

  const catalogue = await catalogueOf(options, saved, log);
  return { settings: settingsOf(options, calendar, await loadOwnTables(options)), calendar, catalogue };
}

export function settingsOf(options: CountingOptions, calendar: Calendar, ownTables: Settings["ownTables"]): Settings {
  const { from, to, minDuration, maxDuration } = options;
  const filters: Filters = {
    userTypes: options.userType ?? null,
    ageRanges: options.age ?? null,
    origins: options.origin ?? null,
    season: options.season ?? null,
    firstDay: from ?? null,
    lastDay: to ?? null,
    maxStation: options.maxStation ?? null,
    minDurationS: minDuration ?? null,
    maxDurationS: maxDuration ?? null,
    area: options.area ?? null,
  };
  return {
    timeZone: calendar.timeZone,
    filters,
    windows: options.window ?? [],
    analyses: ANALYSIS_NAMES,
    ownTables,
    district: null,
  };
}

/** Completes the assumed counting once the files are open and their bike-share system is known. */
export function countingFor(
  input: Pick<Input, "system" | "sources">,
  assumed: Counting,
  options: FilterOptions,
): Counting {
  const { system } = input;
  const mayBeText = Boolean(system && (isOfTables(system) || isFeed(system)));
  const catalogue = catalogueFor(input, assumed.catalogue);
  const settings = withDistricts(assumed.settings, options, catalogue, mayBeText);
  const { origins, area } = settings.filters;
  for (const [option, ids] of Object.entries({ "--origin": origins, "--area": area })) {
    const textId = mayBeText ? undefined : ids?.find(isText);
    if (!textId) continue;
    const orElse = option === "--area" ? "For a district, use --district." : "A district's name needs --stations.";
    const numbers = "these trips' station ids are numbers, such as 64-91,135";
    throw usage(`${option} has "${printable(textId)}", but ${numbers}. ${orElse}`);
  }
  if (!system) return { ...assumed, settings, catalogue };
  const { timeZone } = system;
  return { settings: { ...settings, system, timeZone }, calendar: new Calendar(timeZone), catalogue };
}

/** For the commands that give advice. */
export const originRefusal = (command: string): BicistreamError =>
  usage(
    `${command} refuses --origin, which drops the trips that bring bikes from elsewhere, so its advice would be wrong.${command === "trial" ? "" : " Use --area or --district."}`,
  );

export function catalogueFor({ system, sources }: Pick<Input, "system" | "sources">, catalogue: Catalogue): Catalogue {
  if (system && isFeed(system)) return catalogue;
  return catalogue.forTrips(system && isOfTables(system) ? surveyedIn(sources) : null);
}

const isText = (id: StationId) => typeof id === "string";

/** Puts the stations of the named districts into the filters. `mayBeText` is false if every station id is a number. */
function withDistricts(settings: Settings, options: FilterOptions, catalogue: Catalogue, mayBeText: boolean): Settings {
  const { district = [], area = [], origin = [] } = options;
  if (district.length === 0 && !origin.some(isText)) return settings;
  const stations = catalogue.describe([], "files");
  const districtsOf = (ids: readonly StationId[]) => [
    ...new Set(ids.flatMap((id) => stations.get(String(id))?.district ?? [])),
  ];
  const all = districtsOf([...stations.keys()]);
  const isDistrict = (id: StationId): id is string =>
    isText(id) &&
    all.length > 0 &&
    !stations.has(id) &&
    (!mayBeText || all.some((name) => districtKey(name) === districtKey(id)));
  const lookUp = (names: readonly string[], ids: readonly StationId[]): [StationId[], Naming] => {
    const inside = catalogue.idsIn(names);
    return [[...new Set([...inside, ...ids])].sort(compareStationIds), { districts: districtsOf(inside).sort(), ids }];
  };

  let { filters } = settings;
  if (district.length > 0) {
    const [ids, areaNames] = lookUp(district, area);
    filters = { ...filters, area: ids, areaNames };
  }
  if (origin.some(isDistrict)) {
    const [origins, originNames] = lookUp(
      origin.filter(isDistrict),
      origin.filter((id) => !isDistrict(id)),
    );
    filters = { ...filters, origins, originNames };
  }
  if (filters === settings.filters) return settings;
  return { ...settings, filters, district: { known: catalogue.idsIn(all), origins: null } };
}
