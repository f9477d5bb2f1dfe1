/** The commands that each run one stage of a pipeline in Kafka. */

import { takeUntil } from "rxjs";
import { aborted } from "../../common/tasks.ts";
import { awaitPipeline, openPipeline, openPipelineInput } from "../../control/open.ts";
import { withOwnTables } from "../../control/own-tables.ts";
import { steeringOf } from "../../control/pace.ts";
import { runMember } from "../../processors/member.ts";
import { registryOutlets } from "../../sinks/topics/outlets.ts";
import type { Context } from "../context.ts";
import { connect, connectionOf, type RegistryOptions, registryOf } from "../options/connection.ts";
import { type CountingOptions, catalogueOf, checkCounting, countingOf } from "../options/counting.ts";
import { loadOwnTables } from "../options/own-tables.ts";
import {
  type DashboardOptions,
  givenLevels,
  type KafkaOptions,
  type LevelOptions,
  type ReplaceOptions,
  type ServerOptions,
} from "../options/shared.ts";
import { type Outcome, outcomeOf, type StrictOptions } from "../outputs/outcome.ts";
import { type OutputOptions, Outputs } from "../outputs/outputs.ts";
import { openHealth } from "../outputs/servers.ts";
import { run } from "../run.ts";
import { fileSource, type ReplaySourceOptions } from "../sources/files.ts";
import { choiceReader, savedCatalogueFor, shareChoices } from "../transports/choices.ts";
import { cachedFolds, cacheFolderOf } from "../transports/folds.ts";
import { followPipeline } from "../transports/follow-panes.ts";
import { kafka } from "../transports/kafka.ts";
import { foldPanes } from "../transports/sink.ts";

export interface ProducerOptions extends KafkaOptions, ReplaySourceOptions, ReplaceOptions, StrictOptions {}

/** Publishes files. */
export async function runProducer(context: Context, options: ProducerOptions, paths: readonly string[]): Promise<void> {
  const link = connect(context, connectionOf(options));
  await run(fileSource(context, options, paths), kafka(context, options, link), new Outputs(context, {}));
}

export interface ProcessOptions extends KafkaOptions, CountingOptions, ServerOptions {
  readonly input?: string;
  readonly untilDone?: boolean;
}

/** Works as one member of the processors' consumer group. */
export async function runProcessor(context: Context, options: ProcessOptions): Promise<void> {
  const { log, vitals, signal } = context;
  const { name, partitions, untilDone = false } = options;
  checkCounting(options);
  const link = connect(context, connectionOf(options));
  const saved = await savedCatalogueFor(options, link, [name, options.input ?? name]);
  const { settings, catalogue } = await countingOf(options, saved, log);
  await openHealth(context, options);

  const timeZone = options.timeZone === undefined ? undefined : settings.timeZone;
  const input = await openPipelineInput(link, { name: options.input ?? name, partitions, timeZone });
  const pipeline = await openPipeline(input, name, settings);
  await shareChoices(pipeline.control, { catalogue }, log);
  await runMember(pipeline, { untilDone, vitals, signal });
  log.info(
    { records: vitals.records, commits: vitals.commits },
    signal.aborted ? "Left the group." : "The replay is processed.",
  );
}

export interface SinkOptions extends KafkaOptions, CountingOptions, LevelOptions, OutputOptions, RegistryOptions {
  readonly brokers: string[];
  readonly name: string;
  readonly out: string;
  readonly state?: string;
  readonly untilDone?: boolean;
}

/** Writes a pipeline's results to files and topics. Returns null if it was stopped before there were results. */
export async function runSink(context: Context, options: SinkOptions): Promise<Outcome | null> {
  const { log, signal } = context;
  givenLevels(options);
  const outputs = new Outputs(context, options);
  const registry = registryOf(options);
  const catalogue = await catalogueOf(options, undefined, log);
  const ownTables = await loadOwnTables(options);
  const link = connect(context, connectionOf(options));
  const folder = await outputs.folder();
  // Whether any other folder may be used depends on the pipeline, which may not exist yet.
  if (folder.historyMark && !folder.historyMark.pipeline) folder.checkReplaceable();
  await outputs.serve();

  const pipeline = withOwnTables(await awaitPipeline(link, options.name, signal), ownTables, "sink");
  const totals = await foldPanes(context, options, outputs, {
    pipeline,
    catalogue,
    registry: registry && (await registryOutlets(pipeline, registry, signal)),
    lastReplay: (replays) => (options.untilDone ? replays.at(-1)?.id : undefined),
  });
  return totals && outcomeOf(totals);
}

export interface MonitorOptions extends KafkaOptions, CountingOptions, LevelOptions, DashboardOptions {
  readonly name: string;
  readonly state?: string;
}

/** Serves the dashboard until the signal aborts. A monitor only reads: it publishes no result. */
export async function runMonitor(context: Context, options: MonitorOptions): Promise<void> {
  const { log, vitals, signal } = context;
  const levels = givenLevels(options);
  const catalogue = await catalogueOf(options, undefined, log);
  const link = connect(context, connectionOf(options));
  const outputs = new Outputs(context, { ...options, serve: true, tellsAlerts: true });
  await outputs.serve();

  const pipeline = await awaitPipeline(link, options.name, signal);
  const folds = cachedFolds(context, pipeline, {
    chosen: options.state,
    usual: cacheFolderOf(options.name),
    spareIf: ["STORE_LOCKED", "STORE_UNWRITABLE", "STORE_MISMATCH"],
  });
  await shareChoices(pipeline.control, { levels, catalogue }, log);

  outputs.steering = steeringOf(pipeline.input.control, signal);
  const changes = followPipeline(pipeline, {
    openFold: folds.open,
    readChoices: choiceReader(pipeline.control, log),
    vitals,
    publishAs: null,
    lastReplay: () => undefined,
  }).pipe(takeUntil(aborted(signal)));
  (await outputs.follow(changes))?.checkpoint();
}
