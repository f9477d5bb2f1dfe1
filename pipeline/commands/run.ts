import type { Context } from "../context.ts";
import type { RegistryOptions } from "../options/connection.ts";
import type { KafkaOptions, LevelOptions, MaybeKafka, ReplaceOptions } from "../options/shared.ts";
import type { Outcome } from "../outputs/outcome.ts";
import type { OutputOptions } from "../outputs/outputs.ts";
import type { Transport } from "../run.ts";
import type { ReplaySourceOptions } from "../sources/files.ts";
import { readInThread } from "../sources/read-in-thread.ts";
import { Workers } from "../transports/workers.ts";

export interface RunOptions
  extends ReplaySourceOptions,
    OutputOptions,
    LevelOptions,
    RegistryOptions,
    ReplaceOptions,
    MaybeKafka {
  readonly name: string;
  readonly out: string;
  readonly workers: number;
  /** Only paths are accepted, because each worker is another process and must load the tables itself. */
  readonly analysis?: readonly string[];
}

/** Runs the whole pipeline on files, embedded or through Kafka. Returns null if stopped before any result. */
export async function runFiles(
  context: Context,
  options: RunOptions,
  paths: readonly string[],
): Promise<Outcome | null> {
  const { brokers, serve, speed } = options;
  if (brokers && options.dryRun) {
    await (await import("./stages.ts")).runProducer(context, { ...options, brokers }, paths);
    return null;
  }
  // The workers and the thread are slow to start, so they are started first, and the stages load in the meantime.
  const workers = brokers && new Workers(options.workers, context.log);
  const reading = brokers || serve || speed !== Infinity ? null : readInThread(paths, options);
  const [{ run }, { fileSource }, { Outputs }, { outcomeOf }] = await Promise.all([
    import("../run.ts"),
    import("../sources/files.ts"),
    import("../outputs/outputs.ts"),
    import("../outputs/outcome.ts"),
  ]);

  const totals = await run(
    fileSource(context, options, paths, reading),
    brokers && workers
      ? await withWorkers(context, { ...options, brokers }, workers)
      : (await import("../transports/embedded.ts")).embedded(context, options),
    new Outputs(context, { ...options, tellsAlerts: speed !== Infinity }),
  );
  return totals && outcomeOf(totals);
}

async function withWorkers(context: Context, options: RunOptions & KafkaOptions, workers: Workers): Promise<Transport> {
  const [{ connect, connectionOf, registryOf }, { kafka }] = await Promise.all([
    import("../options/connection.ts"),
    import("../transports/kafka.ts"),
  ]);
  const { name, analysis = [] } = options;
  const connection = connectionOf(options);
  return kafka(context, { ...options, registry: registryOf(options) }, connect(context, connection), (_, signal) =>
    workers.run({ connection, name, analysis }, signal),
  );
}
