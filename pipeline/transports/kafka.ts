import { takeUntil, tap } from "rxjs";
import { entry } from "../../common/maps.ts";
import { aborted } from "../../common/tasks.ts";
import { savedChoices } from "../../control/choices.ts";
import { openPipeline } from "../../control/open.ts";
import type { Pipeline } from "../../control/pipeline.ts";
import { openProducerInput } from "../../control/producer-input.ts";
import { assertNothingMissing, standingOf } from "../../control/standing.ts";
import type { Choices } from "../../domain/choices.ts";
import { systemOf } from "../../domain/settings.ts";
import { isOfTables } from "../../domain/system.ts";
import type { Link } from "../../kafka/link.ts";
import { identify } from "../../producers/kafka/identity.ts";
import { publishReplay } from "../../producers/kafka/publish-replay.ts";
import { registryOutlet } from "../../sinks/topics/outlets.ts";
import type { RegistryClient } from "../../sinks/topics/registry-client.ts";
import { TemporaryStore } from "../../state/store/temporary-store.ts";
import type { Consumer, Job } from "../job.ts";
import { catalogueFor } from "../options/counting.ts";
import { levelsOf } from "../options/levels.ts";
import { choiceReader, shareChoices } from "./choices.ts";
import { foldOf } from "./folds.ts";
import { followPipeline } from "./follow-panes.ts";

export interface Stages {
  readonly link: Link;
  readonly name: string;
  readonly partitions?: number | undefined;
  readonly sinkId: string;
  readonly registry?: RegistryClient | undefined;
  /** Keeps processors running until the signal aborts. */
  readonly process: (pipeline: Pipeline, signal: AbortSignal) => Promise<void>;
}

/** Runs the producer, the processors and the sink. Ends when the job's replay is processed, or any stage fails. */
export async function throughKafka<Outcome>(job: Job, stages: Stages, consume: Consumer<Outcome>): Promise<Outcome> {
  const { link, name, partitions } = stages;
  const stop = new AbortController();
  const { signal } = stop;
  // Processors have their own signal, so that they can leave their group while the sink writes its last results.
  const processing = new AbortController();
  signal.addEventListener("abort", () => processing.abort());
  const stopping = aborted(job.signal).subscribe(() => stop.abort());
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
    const identifying = start(identify(job.sources, signal));
    const input = await openProducerInput(link, { name, partitions, system: systemOf(job.settings), live: false });
    const pipeline = await openPipeline(input, name, job.settings);
    // This throws if the given levels contradict the pipeline's, which must be found before anything is published.
    levelsOf(job.levels, (await savedChoices(pipeline.control)).levels);
    // The registry is contacted before the replay. If it is down or refuses, no result or file has changed yet.
    const registry = stages.registry && (await registryOutlet(pipeline, stages.registry, signal));
    void start(stages.process(pipeline, processing.signal));
    const identity = await identifying;
    // The sink starts only after the replay is accepted, so that a refused replay leaves the folder unchanged.
    let replaying: Promise<unknown> | null = null;
    const publish = (onAccepted?: () => void) =>
      start(publishReplay(input, identity, { ...job, signal, onAccepted }).finally(() => (replaying = null)));
    await new Promise<void>((accepted, refused) => (replaying = publish(accepted).catch(refused)));
    await shareChoices(pipeline.control, job, job.log);
    const changes = followPipeline(pipeline, {
      ...job,
      readChoices: withSurveys(job, choiceReader(pipeline.control, job.log)),
      openFold: (choices, startingOver) => foldOf(pipeline, choices, startingOver ? new TemporaryStore() : job.store),
      publishAs: stages.sinkId,
      registry,
      lastReplay: () => identity.id,
      replayAgain: () => {
        replaying ??= publish().catch(() => {});
      },
    });
    const outcome = await consume(
      changes.pipe(tap({ complete: () => processing.abort() }), takeUntil(aborted(signal))),
    );
    if (!signal.aborted) assertNothingMissing(await standingOf(pipeline));
    return outcome;
  };

  const outcome = start(whole());
  await outcome.catch(() => {});
  stop.abort();
  stopping.unsubscribe();
  await Promise.all(started);
  if (failures.length > 0) throw failures[0];
  return outcome;
}

/** Adds the stations that the job's own tables describe to the pipeline's catalogue, as an embedded run does. */
function withSurveys({ settings, sources }: Job, read: () => Promise<Choices>): () => Promise<Choices> {
  const system = systemOf(settings);
  if (!isOfTables(system)) return read;
  const made = new Map<Choices, Choices>();
  return async () =>
    entry(made, await read(), ({ levels, catalogue }) => ({
      levels,
      catalogue: catalogueFor({ system, sources }, catalogue),
    }));
}
