import { existsSync } from "node:fs";
import { BicistreamError } from "../domain/errors.ts";
import type { Context } from "./context.ts";
import { originRefusal } from "./options/counting.ts";
import { type FilterOptions, stateFolderOf } from "./options/shared.ts";
import { runWatch, type WatchOptions } from "./watch.ts";

const FILTERS = [
  "userType",
  "age",
  "origin",
  "area",
  "district",
  "season",
  "from",
  "to",
  "maxStation",
  "minDuration",
  "maxDuration",
] satisfies (keyof FilterOptions)[];

const usage = (message: string) => new BicistreamError("USAGE", message);

/** Follows whatever `watch` was given: the address of a feed, a file, a folder, `-`, or else `--topic`. */
export async function watchSource(
  context: Context,
  options: WatchOptions & { readonly topic?: string },
  source: string | undefined,
): Promise<void> {
  const { brokers, topic, history } = options;
  const from = source === undefined ? topic !== undefined && { topic } : topic === undefined && { path: source };
  if (!from) throw usage("Give one thing to watch: a feed's address, a file, a folder, - or --topic.");
  if (brokers && (options.notify ?? options.notifyFile) !== undefined) {
    context.log.warn(
      'This watcher sends no notices. Through Kafka the sink does, so give --notify to "bicistream sink".',
    );
  }
  const filters = FILTERS.filter((name) => options[name] !== undefined);
  // Only a history that began with --origin may go on with it.
  if (options.origin && (brokers || !existsSync(stateFolderOf(options)))) throw originRefusal("watch");
  if (brokers && filters.length > 0)
    throw usage('Through Kafka the processors filter, so give the filters to "bicistream process".');
  if (source !== undefined && /^[a-z][a-z\d+.-]+:\/\//i.test(source.trim())) {
    if (options.district) throw usage("A feed has its own station ids, so give the district's as --area.");
    if (filters.some((name) => name !== "area"))
      throw usage("Filters choose among trips, and a feed has none. Only --area applies to it.");
    if (options.analysis?.length) throw usage("--analysis makes tables of trips, and a feed has none.");
    return runWatch(context, options, source);
  }
  if (history) throw usage("--history is for a feed. Earlier trips go in the folder that is watched.");
  if (brokers) {
    if (options.analysis) throw usage('Through Kafka, give --analysis to "bicistream process" and "bicistream sink".');
    return (await import("./watch-trips-into-kafka.ts")).watchTripsIntoKafka(context, { ...options, brokers }, from);
  }
  if (source === undefined) throw usage("--topic needs --brokers.");
  return (await import("./watch-trips.ts")).watchTrips(context, options, source);
}
