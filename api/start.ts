/** `replay` and `watch`. They choose a source, a transport and outputs as the commands do, and call the same `run`. */

import assert from "node:assert";
import { pino } from "pino";
import type { Log } from "../common/log.ts";
import { BicistreamError } from "../domain/errors.ts";
import type { Preview } from "../domain/results.ts";
import { BICIMAD } from "../domain/system.ts";
import { Vitals } from "../domain/vitals.ts";
import type { Link } from "../kafka/link.ts";
import { liveSource } from "../pipeline/commands/watch.ts";
import { type Context, type Observer, openContext, temporaryFolder } from "../pipeline/context.ts";
import { type OutputOptions, Outputs } from "../pipeline/outputs/outputs.ts";
import { run, type Source } from "../pipeline/run.ts";
import { fileSource } from "../pipeline/sources/files.ts";
import { embedded } from "../pipeline/transports/embedded.ts";
import type { KafkaTransportOptions } from "../pipeline/transports/kafka.ts";
import { inMemory, type Objects } from "../producers/input/containers/in-memory.ts";
import type { FileOptions } from "../producers/input/input.ts";
import type { Totals } from "../state/totals.ts";
import { checkReplay, checkWatch } from "./options.ts";
import type { PlainTrips, Replay, ReplayOptions, Tables, Watch, WatchOptions } from "./types.ts";
import { type Ending, endingOf, tablesOf, withUpdates } from "./updates.ts";

/** Starts the whole pipeline on these files and folders, or on these trips. Expected failures are `BicistreamError`s. */
export function replay(input: readonly string[] | PlainTrips, given: ReplayOptions = {}): Replay {
  return withUpdates(given ?? {}, async (changed) => {
    const checked = checkReplay(input, given);
    const { signal = new AbortController().signal } = checked;
    let preview: Preview | undefined;
    const previewed = (found: Preview) => (preview = found);
    return inContext(checked, signal, { changed, previewed }, async (context) => {
      const options = withTrips(context, checked);
      const source = fileSource(context, options, options.inMemory ? [options.inMemory] : options.paths);
      const totals = await runHere(context, options, () => source).finally(() => signal.throwIfAborted());
      if (preview) return { ...NOTHING, preview };
      assert(totals, "a replay that was not stopped has totals");
      const ending = endingOf(totals);
      for (const { code, message } of ending.warnings) context.log.warn({ code }, message);
      return ending;
    });
  });
}

const NOTHING: Ending = {
  ledger: { read: 0, counted: 0, filtered: 0, duplicates: 0, rejected: 0 },
  warnings: [],
  tables: {},
  implausibleDurations: 0,
};

/** Follows the address of a GBFS feed, or the trips in a growing file, a folder, a topic or an iterable. */
export function watch(source: string | { readonly topic: string } | PlainTrips, given: WatchOptions = {}): Watch {
  const stopper = new AbortController();
  let latest: Totals | null = null;
  let ending = NOTHING;

  const running = withUpdates({}, async (emit) => {
    const checked = checkWatch(source, given);
    const signal = checked.signal ? AbortSignal.any([checked.signal, stopper.signal]) : stopper.signal;
    const changed = (totals: Totals) => {
      latest = totals;
      emit(totals);
    };
    return inContext(checked, signal, { changed, previewed() {} }, async (context) => {
      const out = checked.out ?? (await temporaryFolder(context, "watch"));
      const options = { ...withTrips(context, checked), out, serve: checked.port !== undefined };
      const origin = options.inMemory ?? options.path;
      try {
        await runHere(context, options, (link) => liveSource(context, options, origin, link)).catch((error) => {
          // Being stopped is a watcher's ordinary end, even while it still waits for its feed.
          if (error instanceof BicistreamError || !signal.aborted) throw error;
        });
        if (latest) ending = endingOf(latest);
        return ending;
      } finally {
        latest = null;
      }
    });
  });

  return {
    ...running,
    currentTables: (): Tables => (latest ? tablesOf(latest) : ending.tables),
    stop() {
      stopper.abort();
      return running.done;
    },
  };
}

/** Adds the defaults for a program's own trips. Simulated ones are BiciMAD's, as the simulated files are. */
function withTrips<Options extends FileOptions & { trips: Objects | null }>({ signal }: Context, options: Options) {
  const { trips, durationUnit = "s", system, timeZone } = options;
  if (!trips) return { ...options, inMemory: null };
  const mustBeSimulated = system === undefined && timeZone === undefined;
  return {
    ...options,
    durationUnit,
    system: mustBeSimulated ? BICIMAD.name : system,
    inMemory: inMemory(trips, { signal, mustBeSimulated }),
  };
}

/** Does the work in a context whose signal also aborts at the end, so that nothing stays open in the caller's process. */
async function inContext(
  { log = pino({ enabled: false }), name }: { log?: Log; name: string },
  signal: AbortSignal,
  heard: Pick<Observer, "changed" | "previewed">,
  work: (context: Context) => Promise<Ending>,
): Promise<Ending> {
  const end = new AbortController();
  const dashboardOpened = (url: string) => log.info({ url }, `The dashboard is at ${url}`);
  const observer = { progress: () => () => {}, alerts() {}, dashboardOpened, ...heard };
  const context = openContext({ log, signal: AbortSignal.any([signal, end.signal]), observer }, name);
  try {
    return await work(context);
  } finally {
    end.abort();
    await context.cleanUp();
  }
}

/** Through Kafka, the producer, one processor and the sink all run in the caller's process. */
async function runHere(
  context: Context,
  options: OutputOptions & KafkaTransportOptions & Pick<ReplayOptions, "kafka">,
  sourceOf: (link?: Link) => Source | Promise<Source>,
): Promise<Totals | null> {
  const outputs = new Outputs(context, options.dryRun ? {} : options);
  if (!options.kafka) return run(await sourceOf(), embedded(context, options), outputs);

  const [{ connect }, { kafka }, { runMember }, { RegistryClient }] = await Promise.all([
    import("../pipeline/options/connection.ts"),
    import("../pipeline/transports/kafka.ts"),
    import("../processors/member.ts"),
    import("../sinks/topics/registry-client.ts"),
  ]);
  const { partitions, schemaRegistry } = options.kafka;
  const link = connect(context, options.kafka);
  const registry = schemaRegistry && new RegistryClient(schemaRegistry);
  const transport = kafka(context, { ...options, partitions, registry }, link, (pipeline, signal) =>
    runMember(pipeline, { untilDone: false, vitals: new Vitals(), signal }),
  );
  return run(await sourceOf(link), transport, outputs);
}
