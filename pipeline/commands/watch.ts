import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { TOPIC_KINDS, topicName } from "../../control/names.ts";
import { usage } from "../../domain/errors.ts";
import type { Link } from "../../kafka/link.ts";
import type { InputPath } from "../../producers/input/containers/walk.ts";
import type { Context } from "../context.ts";
import { originRefusal } from "../options/counting.ts";
import { givenFilters, type LevelOptions, type MaybeKafka, stateFolderOf } from "../options/shared.ts";
import { type OutputOptions, Outputs } from "../outputs/outputs.ts";
import { run, type Source } from "../run.ts";
import type { FeedSourceOptions } from "../sources/feed.ts";
import { embedded } from "../transports/embedded.ts";

export interface WatchOptions extends FeedSourceOptions, OutputOptions, LevelOptions, MaybeKafka {
  readonly name: string;
  readonly out: string;
  readonly state?: string;
  readonly topic?: string;
}

/** Follows a live source until it ends or the work is stopped: with files and the dashboard, or into Kafka. */
export async function runWatch(context: Context, options: WatchOptions, given: string | undefined): Promise<void> {
  const { brokers, host, port, allowHost } = options;
  if (!brokers) {
    const source = await liveSource(context, options, given);
    await run(source, embedded(context, options), new Outputs(context, { ...options, serve: true, tellsAlerts: true }));
    return;
  }

  if (options.origin) throw originRefusal("watch");
  if (givenFilters(options).length > 0)
    throw usage('Through Kafka the processors filter, so give the filters to "bicistream process".');
  if (options.window) throw usage('Through Kafka the processors count, so give --window to "bicistream process".');
  if (options.analysis) throw usage('Through Kafka, give --analysis to "bicistream process" and "bicistream sink".');
  if ((options.notify ?? options.notifyFile) !== undefined)
    context.log.warn(
      'This watcher sends no notices. Through Kafka the sink does, so give --notify to "bicistream sink".',
    );

  const [{ connect, connectionOf }, { kafka }] = await Promise.all([
    import("../options/connection.ts"),
    import("../transports/kafka.ts"),
  ]);
  const link = connect(context, connectionOf({ ...options, brokers }));
  const source = await liveSource(context, options, given, link);
  const outputs = new Outputs(context, { host, port, allowHost });
  await outputs.serve();
  await run(source, kafka(context, options, link), outputs);
}

/** The source that `watch` was given: the address of a feed, a file, a folder, `-`, a program's trips, or else a topic. */
export async function liveSource(
  context: Context,
  options: WatchOptions,
  given: InputPath | undefined,
  link?: Link,
): Promise<Source> {
  const { topic, name, out } = options;
  if ((given === undefined) === (topic === undefined))
    throw usage("Give one thing to watch: a feed's address, a file, a folder, - or --topic.");
  // Only a history that began with --origin may go on with it.
  if (options.origin && (link || !existsSync(stateFolderOf(options)))) throw originRefusal("watch");
  if (typeof given === "string" && /^[a-z][a-z\d+.-]+:\/\//i.test(given.trim())) {
    if (options.window?.length) throw usage("--window counts trips, and a GBFS feed has only the stations' stock.");
    return (await import("../sources/feed.ts")).feedSource(context, options, given);
  }

  if (options.history) throw usage("--history is for a feed. Earlier trips go in the folder that is watched.");
  const { tripSource } = await import("../sources/trips.ts");
  if (given !== undefined) {
    if (typeof given === "string" && resolve(given) === resolve(out))
      throw usage("--out is the folder that is watched; give the results one of their own.");
    return tripSource(context, options, { path: given });
  }
  if (!link || !topic) throw usage("--topic needs --brokers.");
  if (TOPIC_KINDS.some((kind) => topicName(name, kind) === topic))
    throw usage(`${topic} is the pipeline's own; --topic names a topic of JSON trips.`);
  return tripSource(context, options, { topic, link });
}
