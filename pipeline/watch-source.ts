import { BicistreamError } from "../domain/errors.ts";
import type { Context } from "./context.ts";
import type { FilterOptions } from "./options.ts";
import { runWatch, type WatchOptions } from "./watch.ts";

const FILTERS = [
  "userType",
  "age",
  "origin",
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
  const isFiltered = FILTERS.some((name) => options[name] !== undefined);
  if (source !== undefined && /^[a-z][a-z\d+.-]+:\/\//i.test(source.trim())) {
    if (isFiltered) throw usage("Filters choose among trips, and a feed has none.");
    if (options.analysis?.length) throw usage("--analysis makes tables of trips, and a feed has none.");
    return runWatch(context, options, source);
  }
  if (history) throw usage("--history is for a feed. Earlier trips go in the folder that is watched.");
  if (brokers) {
    if (isFiltered) throw usage('Through Kafka the processors filter, so give the filters to "bicistream process".');
    if (options.analysis) throw usage('Through Kafka, give --analysis to "bicistream process" and "bicistream sink".');
    return (await import("./watch-trips-into-kafka.ts")).watchTripsIntoKafka(context, { ...options, brokers }, from);
  }
  if (source === undefined) throw usage("--topic needs --brokers.");
  return (await import("./watch-trips.ts")).watchTrips(context, options, source);
}
