/** `watch` on live trips: a file, a folder, a pipe or a topic. */

import { createReadStream, existsSync } from "node:fs";
import { resolve } from "node:path";
import { printable } from "../common/safe-text.ts";
import { Calendar } from "../domain/calendar.ts";
import { BicistreamError } from "../domain/errors.ts";
import { areSameFilters, type Filters, NO_FILTERS } from "../domain/filters.ts";
import { gaveOrigins, type Settings } from "../domain/settings.ts";
import type { System } from "../domain/system.ts";
import { LiveFiles } from "../producers/follow/files.ts";
import { follow } from "../producers/follow/follow.ts";
import { statOf } from "../producers/follow/listing.ts";
import { livePipe } from "../producers/follow/pipe.ts";
import { Places } from "../producers/follow/places.ts";
import type { LiveSource } from "../producers/follow/step.ts";
import { Globs } from "../producers/input/containers/globs.ts";
import { layoutsWith } from "../producers/input/layouts/list.ts";
import { SIMULATED } from "../schemas/control.ts";
import type { Context } from "./context.ts";
import { isAssumed, liveSystem } from "./live-system.ts";
import { countingOf, originRefusal } from "./options/counting.ts";
import { levelsOf } from "./options/levels.ts";
import { stateFolderOf } from "./options/shared.ts";
import { noticesOf, watcherAsSource } from "./outputs/notices.ts";
import { openDashboard } from "./outputs/outputs.ts";
import type { Destination } from "./transports/embedded.ts";
import { History } from "./transports/history/history.ts";
import { keepHistory, otherFilters, type WatchOptions } from "./watch.ts";

const PLACES = "source/";

/** Counts live trips in this process, with files and the dashboard, until the signal aborts or a pipe ends. */
export async function watchTrips(context: Context, options: WatchOptions, path: string): Promise<void> {
  const { log, vitals } = context;
  const openNotifier = noticesOf(context, options);
  if (resolve(path) === resolve(options.out)) {
    throw new BicistreamError("USAGE", "--out is the folder that is watched; give the results one of their own.");
  }
  // The path is checked first, so that a mistyped name leaves no result folder behind. The check is skipped for an
  // existing history, because its file may be missing for a moment while it is rotated.
  if (!existsSync(stateFolderOf(options))) requirePath(path);
  const history = await History.open(context, options);
  if (!history.system) requirePath(path);
  const system = liveSystem(options, history.system, history.timeZone);
  const levels = levelsOf(options, history.levels);
  const savedCatalogue = await history.savedCatalogue();
  const counting = await countingOf({ ...options, timeZone: system.timeZone, savedCatalogue }, log);
  const source = await openTripSource(context, options, path, system);
  const { fold, commit } = history.resume(system, counting, levels);

  const places = new Places(
    fold.bookmarks.startingWith(PLACES).map(([name, place]) => [name.slice(PLACES.length), place]),
  );
  const stored = fold.ledger.read > 0 ? places.get<Partial<Filters>>("filters") : undefined;
  fold.settings = continued(fold.settings, stored && { ...NO_FILTERS, ...stored }, options.out);
  places.set("filters", fold.settings.filters);
  fold.simulated = places.get(SIMULATED) ?? false;
  const destination: Destination = {
    fold,
    commit(emissions) {
      for (const [name, place] of places.takeChanges()) fold.bookmarks.put(PLACES + name, place);
      fold.simulated = places.get(SIMULATED) ?? false;
      commit(emissions);
    },
  };
  vitals.findTrouble = () => source.trouble;
  const trips = follow(source, places, { keptFromMs: fold.trips.keptFromMs, isNew: fold.ledger.read === 0 });
  // The notifier gets the plain `commit`. That of `destination` also saves our place in the source, and that place
  // could be ahead of the trips that have been folded.
  const notifier = openNotifier?.(watcherAsSource(context, { commit }));
  const dashboard = await openDashboard(context, options, null);
  await keepHistory(context, history, destination, trips, { dashboard, notifier }, options);
}

/** The settings with which a history goes on. One that was counted by origin, as format 2 allowed, stays so. */
function continued(settings: Settings, stored: Filters | undefined, out: string): Settings {
  const { filters, district } = settings;
  if (stored && district && gaveOrigins(filters, stored))
    return { ...settings, filters: stored, district: { ...district, origins: filters.origins } };
  if (filters.origins && !stored?.origins) throw originRefusal("watch");
  if (stored && !areSameFilters(stored, filters)) throw otherFilters(out, stored, filters);
  return settings;
}

export function requirePath(path: string): void {
  if (path === "-" || statOf(path)) return;
  const hint = "The address of a GBFS feed begins with http:// or https://.";
  throw new BicistreamError("INPUT_MISSING", `${printable(path)} does not exist. ${hint}`);
}

export async function openTripSource(
  { log }: Context,
  options: WatchOptions,
  path: string,
  system: System,
): Promise<LiveSource> {
  const calendar = new Calendar(system.timeZone);
  const reading = { calendar, onlyEmt: isAssumed(system, options), layouts: layoutsWith(options.columns), log };
  const name = path === "-" ? "standard input" : printable(path);
  log.info(`Following the trips in ${name}, in the time zone ${calendar.timeZone}.`);
  if (path === "-") return livePipe(name, () => process.stdin, reading);
  const stats = statOf(path);
  if (stats && !stats.isFile() && !stats.isDirectory()) return livePipe(name, () => createReadStream(path), reading);
  return new LiveFiles(path, { ...reading, globs: await Globs.of(options.skip ?? []) });
}
