import { setImmediate as nextTurn } from "node:timers/promises";
import { counted, printable } from "../../common/safe-text.ts";
import { Calendar, type Day, dateText } from "../../domain/calendar.ts";
import { BicistreamError, usage } from "../../domain/errors.ts";
import type { Language } from "../../domain/language.ts";
import type { Stations } from "../../domain/station.ts";
import { BICIMAD, UNNAMED_TABLES_ID, withOptions } from "../../domain/system.ts";
import { lackInput, type Warning } from "../../domain/warning.ts";
import type { FileOptions } from "../../producers/input/input.ts";
import { withoutDuplicates } from "../../producers/replay/duplicates.ts";
import { type FleetOptions, fleetOf, placed } from "../../vans/files/road-table.ts";
import { type TrialAccount, trialFiles, trialNotes } from "../../vans/files/trial-page.ts";
import { readRides } from "../../vans/files/trial-rides.ts";
import { Roads } from "../../vans/plan/roads.ts";
import { compare, type Entry } from "../../vans/trial/compare.ts";
import { failed, type Ride, type Trial } from "../../vans/trial/rules.ts";
import type { Context } from "../context.ts";
import { catalogueFor, catalogueOf } from "../options/counting.ts";
import { openFolder } from "../outputs/outputs.ts";
import { openFiles } from "../sources/files.ts";

export interface TrialOptions extends FileOptions, FleetOptions {
  readonly stations?: readonly string[];
  readonly split: Day;
  readonly to?: Day;
  readonly fill: number;
  readonly seed: number;
  readonly out: string;
  readonly timeZone?: string;
  readonly simulated?: boolean;
  readonly credit?: string;
  readonly lang?: Language;
}

/** This is limited because the trial evaluates every stock level of every station many times for each day. */
const MOST_DOCKS = 1000;
const MOST_SCORED_DAYS = 366;

/** Plays the trips against the docks, with and without vans, and writes the scores. */
export async function runTrial(
  context: Context,
  options: TrialOptions,
  paths: readonly string[],
): Promise<{ entries: readonly Entry[]; notes: readonly string[]; warnings: readonly Warning[] }> {
  const { log, signal } = context;
  const { split, fill, out } = options;
  if ((options.to ?? split) < split) throw usage("--to is earlier than --split.");
  const given = await catalogueOf(options, undefined, log);
  const assumed = new Calendar(options.timeZone);
  const { sources, warnings: opening, system, simulated } = await openFiles(context, paths, assumed, options, given);
  const calendar = system ? new Calendar(system.timeZone) : assumed;
  const catalogue = catalogueFor({ system, sources }, given);
  const recorded = await readRides(context, await withoutDuplicates(sources, calendar, signal), options.seed);
  const warnings = [...opening, ...recorded.warnings];

  const stations = catalogue.describe(recorded.named, "files");
  const docks = docksOf(context, stations);
  const listed = placed(stations.values()).filter(({ id }) => docks.has(id));
  const { roads, depot, capacity, vans } = await fleetOf(options, listed);
  const rides = recorded.rides.filter(({ origin, destination }) => docks.has(origin) && docks.has(destination));
  const to = lastScoredDay(context, options, rides, calendar);
  const straight = options.distances ? new Roads(listed) : roads;
  const trial: Trial = { calendar, roads, straight, docks, rides, split, to, fill, depot, capacity };

  const folder = await openFolder(context, out);
  const comparison = await compare(trial, vans, {
    pause: () => nextTurn(undefined, { signal }),
    scored: (entry) =>
      log.info(`${entry.policy}, ${counted(entry.vans, "van")}: ${counted(failed(entry), "failure")}.`),
  });
  const account: TrialAccount = {
    ...recorded,
    ...comparison,
    trial,
    withoutStation: recorded.withoutStation + recorded.rides.length - rides.length,
    seed: options.seed,
    simulated: options.simulated || simulated,
    lacksInput: lackInput(warnings),
    system: system?.id === UNNAMED_TABLES_ID && !options.credit ? null : withOptions(system ?? BICIMAD, options),
  };
  if (folder.holds("trial")) log.info(`Replacing the earlier trial in ${out}.`);
  await folder.write("trial", trialFiles(account, options.lang));
  return {
    entries: comparison.entries,
    notes: trialNotes(account),
    warnings,
  };
}

/** The number of docks of each station in the trial. A station takes part if it has a place and a capacity. */
function docksOf({ log }: Context, stations: Stations): Map<string, number> {
  const docks = new Map<string, number>();
  for (const { id, place, capacity } of stations.values()) {
    if (!place || capacity === null) continue;
    if (capacity > MOST_DOCKS) {
      const message = `Station ${printable(id)} has ${capacity} docks, and trial takes up to ${MOST_DOCKS}.`;
      throw new BicistreamError("INPUT_LIMIT", message);
    }
    docks.set(id, capacity);
  }
  if (docks.size === 0) {
    throw usage("trial needs --stations with each station's id, place and capacity.");
  }
  const others = stations.size - docks.size;
  if (others > 0) log.warn(`Left out ${counted(others, "station")} with no place or no capacity.`);
  return docks;
}

function lastScoredDay({ log }: Context, options: TrialOptions, rides: readonly Ride[], calendar: Calendar): Day {
  const [first, last] = [rides.at(0), rides.at(-1)].map((ride) => ride && calendar.at(ride.startMs).day);
  if (first === undefined || last === undefined) {
    throw new BicistreamError("INPUT_EMPTY", "trial needs trips between listed stations, and these files hold none.");
  }
  const { split, to = last } = options;
  const [fromMs, untilMs] = [calendar.startOf(split), calendar.startOf(to + 1)];
  if (!rides.some(({ startMs }) => startMs >= fromMs && startMs < untilMs)) {
    const scored = options.to === undefined ? "on" : `to ${dateText(to)}`;
    const span = `They run from ${dateText(first)} to ${dateText(last)}.`;
    throw new BicistreamError("INPUT_EMPTY", `No trip starts from ${dateText(split)} ${scored}. ${span}`);
  }
  if (to - split >= MOST_SCORED_DAYS) {
    const message = `trial scores up to ${MOST_SCORED_DAYS} days, and this one would end on ${dateText(to)}. Use --to.`;
    throw new BicistreamError("INPUT_LIMIT", message);
  }
  if (split - first < 7) log.warn("The trips start less than a week before --split, so there is little to learn from.");
  return to;
}
