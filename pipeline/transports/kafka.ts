/** The transport through Kafka: a producer, and if the caller wants them, also the processors and a sink. */

import { join } from "node:path";
import { counted } from "../../common/safe-text.ts";
import { savedChoices } from "../../control/choices.ts";
import { findPipelineInput, openPipeline } from "../../control/open.ts";
import { steeringOf } from "../../control/pace.ts";
import type { Pipeline, PipelineInput } from "../../control/pipeline.ts";
import { openProducerInput, refuseOthers } from "../../control/producer-input.ts";
import { systemOf } from "../../domain/settings.ts";
import type { Link } from "../../kafka/link.ts";
import type { Batch } from "../../producers/batches.ts";
import { hashed } from "../../producers/kafka/identity.ts";
import { preview } from "../../producers/kafka/preview.ts";
import { publishFiles } from "../../producers/kafka/publish-replay.ts";
import { registryOutlets } from "../../sinks/topics/outlets.ts";
import type { Context } from "../context.ts";
import type { CountingOptions } from "../options/counting.ts";
import { givenLevels, type LevelOptions, levelsOf, type ReplaceOptions } from "../options/shared.ts";
import { failOnWarnings, type StrictOptions } from "../outputs/outcome.ts";
import type { Outputs } from "../outputs/outputs.ts";
import { checkWindowsFit, NOTHING_HELD, type OpenFiles, type OpenSource, type Transport } from "../run.ts";
import { savedCatalogueFor, shareChoices } from "./choices.ts";
import { LiveInput, type Producer } from "./kafka-live.ts";
import { type FoldingOptions, foldPanes } from "./sink.ts";

export interface KafkaTransportOptions
  extends CountingOptions,
    LevelOptions,
    StrictOptions,
    ReplaceOptions,
    FoldingOptions {
  readonly name: string;
  readonly partitions?: number | undefined;
}

/** Keeps processors running until the signal aborts. */
export type Processors = (pipeline: Pipeline, signal: AbortSignal) => Promise<void>;

/** With no `processors`, it only publishes. Other commands then count, and there are no totals here. */
export function kafka(
  context: Context,
  options: KafkaTransportOptions,
  link: Link,
  processors?: Processors,
): Transport {
  const levels = givenLevels(options);
  // A whole pipeline in one process has a result folder, and writes nowhere else.
  const state = options.state ?? (processors && join(options.out ?? ".", ".backlog"));
  const live = new LiveInput(context, { ...options, state }, link);

  return {
    async held(kind) {
      const catalogue = await savedCatalogueFor(options, link, [options.name]);
      return { ...(kind === "files" ? NOTHING_HELD : await live.held()), catalogue };
    },
    async carry(source, outputs) {
      if (source.kind === "files" && options.dryRun) return dryRun(context, options, link, source);
      const producer = source.kind === "files" ? replayProducer(context, options, link, source) : live.producer(source);
      if (processors) return allStages(context, options, { source, producer, processors }, outputs);

      const share = ({ control }: PipelineInput) =>
        shareChoices(control, { levels, catalogue: source.catalogue }, context.log);
      const replay = await producer.publish(context.signal, share);
      for (const { code, message } of replay?.warnings ?? []) context.log.warn({ code }, message);
      if (replay?.ended === false) context.log.warn("Stopped before the end; the same command goes on from here.");
      failOnWarnings(options, replay?.warnings);
      return null;
    },
  };
}

async function dryRun(
  { signal, observer }: Context,
  { name, replace }: KafkaTransportOptions,
  link: Link,
  source: OpenFiles,
) {
  const input = await findPipelineInput(link, name);
  if (input) await refuseOthers(input, { system: systemOf(source.settings), live: false });
  observer.previewed(await preview(input, await hashed(source.files, signal), { ...source, replace, signal }));
  return null;
}

function replayProducer(
  { log, signal: stop }: Context,
  { name, partitions, replace }: KafkaTransportOptions,
  link: Link,
  source: OpenFiles,
): Producer {
  // Hashing the files takes a while, and so does creating topics. Only a whole pipeline does both at once.
  const hashing = hashed(source.files, stop);
  hashing.catch(() => {});
  let opening: Promise<PipelineInput> | undefined;
  const open = () =>
    (opening ??= openProducerInput(link, { name, partitions, system: systemOf(source.settings), live: false }));

  return {
    open,
    async publish(signal, onAccepted) {
      const files = await hashing;
      const input = await open();
      let records = 0;
      const onBatch = (batch: Batch) => {
        source.onBatch(batch);
        records += batch.facts.length;
      };
      const [analysis] = await input.control.declared("analysis");
      checkWindowsFit(analysis?.settings.windows, source);
      const firstDay = analysis?.settings.filters.firstDay ?? null;
      const startAtMs = source.startAtMs ?? (firstDay === null ? undefined : source.calendar.startOf(firstDay));
      const accept = (replay: string) => onAccepted(input, replay);
      const replay = await publishFiles(input, files, {
        ...source,
        replace,
        startAtMs,
        onBatch,
        onAccepted: accept,
        signal,
      });
      if (replay.ended && records > 0)
        log.info({ records }, `Published ${counted(records, "record")} to ${input.movements.name}.`);
      return replay;
    },
  };
}

interface Stages {
  readonly source: OpenSource;
  readonly producer: Producer;
  readonly processors: Processors;
}

/** Runs the producer, the processors and the sink. Ends when all of the source is folded, or when any stage fails. */
async function allStages(context: Context, options: KafkaTransportOptions, stages: Stages, outputs: Outputs) {
  const { source, producer, processors } = stages;
  const stop = new AbortController();
  const signal = AbortSignal.any([context.signal, stop.signal]);
  const started: Promise<unknown>[] = [];
  const failures: unknown[] = [];
  const start = <Value>(stage: Promise<Value>): Promise<Value> => {
    const ended = stage.catch((error: unknown) => {
      if (!signal.aborted) failures.push(error);
      stop.abort();
    });
    started.push(ended);
    return stage;
  };

  const whole = async () => {
    const pipeline = await openPipeline(await producer.open(), options.name, source.settings);
    // Levels that contradict the pipeline's, and a registry that is down, are found before anything is published.
    levelsOf(options, (await savedChoices(pipeline.control)).levels);
    const registry = options.registry && (await registryOutlets(pipeline, options.registry, signal));
    if (outputs.isServed) outputs.steering = steeringOf(pipeline.input.control, signal);
    // Processors have their own signal, so that they can leave their group while the sink writes its last results.
    const processed = new AbortController();
    void start(processors(pipeline, AbortSignal.any([signal, processed.signal])));

    // The sink starts only after the source is accepted, so that a refused one leaves the folder unchanged.
    let publishing: Promise<unknown> | null = null;
    const publish = (onAccepted: Parameters<Producer["publish"]>[1]) =>
      (publishing ??= start(producer.publish(signal, onAccepted).finally(() => (publishing = null))));
    const replay = await new Promise<string | undefined>((accepted, refused) => {
      publish(async (_, id) => accepted(id)).then(() => refused(signal.reason), refused);
    });

    return foldPanes({ ...context, signal }, options, outputs, {
      pipeline,
      catalogue: source.catalogue,
      files: source.kind === "files" ? source.files : undefined,
      registry,
      lastReplay: () => replay,
      replayAgain: replay === undefined ? undefined : () => void publish(async () => {}).catch(() => {}),
      published: replay === undefined ? (publishing ?? Promise.resolve()) : undefined,
      onEnd: () => processed.abort(),
    });
  };

  const totals = start(whole());
  await totals.catch(() => {});
  stop.abort();
  await Promise.all(started);
  if (failures.length > 0) throw failures[0];
  return totals;
}
