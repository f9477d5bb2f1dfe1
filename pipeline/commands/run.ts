import type { Totals } from "../../state/totals.ts";
import type { Context } from "../context.ts";
import type { Consumer, Job } from "../job.ts";
import type { RegistryOptions } from "../options/registry.ts";
import type { KafkaOptions, LanguageOptions, ServerOptions } from "../options/shared.ts";
import type { Outcome } from "../outputs/outcome.ts";
import type { JobOptions } from "../sources/files.ts";
import { readInThread } from "../sources/read-in-thread.ts";
import { Workers } from "../transports/workers.ts";

export interface RunOptions
  extends JobOptions,
    RegistryOptions,
    LanguageOptions,
    ServerOptions,
    Omit<KafkaOptions, "brokers"> {
  readonly brokers?: string[];
  readonly workers: number;
  /** Only paths are accepted, because each worker is another process and must load the tables itself. */
  readonly analysis?: readonly string[];
  readonly out: string;
  readonly parquet?: boolean;
  readonly serve?: boolean;
  /** Set by the demo, which may replace only simulated results. */
  readonly isDemo?: boolean;
}

/** Runs the whole pipeline on files, embedded or through Kafka. Returns null if stopped before any result. */
export async function runFiles(
  context: Context,
  options: RunOptions,
  paths: readonly string[],
): Promise<Outcome | null> {
  const { brokers, out } = options;
  const workers = brokers && new Workers(options.workers, context.log);
  const paced = options.speed !== Infinity;
  const watched = paced || options.serve;
  const reading = brokers || watched ? null : readInThread(paths, options);
  // The workers and the thread are slow to start, so they are started first, and the stages load in the meantime.
  const [{ FileSink }, { embeddedReplay, embeddedTotals }, { jobOf }, { outcomeOf }, outputs] = await Promise.all([
    import("../../sinks/files/file-sink.ts"),
    import("../transports/embedded.ts"),
    import("../sources/files.ts"),
    import("../outputs/outcome.ts"),
    import("../outputs/outputs.ts"),
  ]);
  const { openDashboard, openResults, present } = outputs;
  const savedCatalogue = brokers && (await savedCatalogueIn(context, { ...options, brokers }));
  const job = await jobOf(context, { ...options, savedCatalogue }, paths);
  const files = new FileSink(await openResults(context, out, options), context, options);
  const dashboard = options.serve ? await openDashboard(context, options, brokers ? null : job.pace) : undefined;
  const consume: Consumer<Totals | null> = (changes) =>
    present(context, changes, { files: watched ? files : undefined, dashboard, tellsAlerts: paced });

  let totals: Totals | null;
  if (brokers && workers) totals = await withWorkers(context, { ...options, brokers }, job, workers, consume);
  else if (watched) totals = await consume(embeddedReplay(job));
  else totals = await embeddedTotals(job, reading);
  // If nobody is watching, the files are written once. A run that fails then leaves the earlier results as they were.
  if (totals && !watched) {
    if (job.signal.aborted) return null;
    await files.writeAll(totals);
  }
  return totals && outcomeOf(totals);
}

async function savedCatalogueIn(context: Context, options: RunOptions & KafkaOptions) {
  const [{ savedCatalogueFor }, { connect }] = await Promise.all([
    import("../transports/choices.ts"),
    import("../options/connection.ts"),
  ]);
  return savedCatalogueFor(options, () => connect(context, options), [options.name]);
}

async function withWorkers<Value>(
  context: Context,
  options: RunOptions & KafkaOptions,
  job: Job,
  workers: Workers,
  consume: Consumer<Value>,
): Promise<Value> {
  const [{ connect, connectionOf, sinkId }, { registryOf }, { throughKafka }] = await Promise.all([
    import("../options/connection.ts"),
    import("../options/registry.ts"),
    import("../transports/kafka.ts"),
  ]);
  const { name, partitions, out } = options;
  const process = (_: unknown, signal: AbortSignal) =>
    workers.run({ connection: connectionOf(options), name, analysis: options.analysis ?? [] }, signal);
  return throughKafka(
    job,
    { link: connect(context, options), name, partitions, sinkId: sinkId(out), registry: registryOf(options), process },
    consume,
  );
}
