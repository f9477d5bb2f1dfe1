import { counted } from "../../common/safe-text.ts";
import { openProducerInput } from "../../control/producer-input.ts";
import { Calendar } from "../../domain/calendar.ts";
import { BICIMAD } from "../../domain/system.ts";
import type { Batch } from "../../producers/feed.ts";
import type { FileOptions } from "../../producers/input/input.ts";
import { identify } from "../../producers/kafka/identity.ts";
import { publishReplay } from "../../producers/kafka/publish-replay.ts";
import type { Context } from "../context.ts";
import { connect } from "../options/connection.ts";
import { catalogueOf } from "../options/counting.ts";
import type { KafkaOptions } from "../options/shared.ts";
import { openSources } from "../sources/files.ts";
import { shareChoices } from "../transports/choices.ts";
import { failOnWarnings, type StrictOptions } from "../warnings.ts";

export interface ProducerOptions extends KafkaOptions, FileOptions, StrictOptions {
  readonly stations?: readonly string[];
  readonly speed: number;
  readonly simulated?: boolean;
}

/** Publishes files to Kafka. */
export async function runProducer(context: Context, options: ProducerOptions, paths: readonly string[]): Promise<void> {
  const { log, signal, observer } = context;
  const { speed } = options;
  const assumed = new Calendar(options.timeZone);
  const link = connect(context, options);
  const catalogue = await catalogueOf(options, log);
  const files = await openSources(context, paths, assumed, options, catalogue);
  const identity = await identify(files.sources, signal);
  const system = files.system ?? { ...BICIMAD, timeZone: assumed.timeZone };
  const input = await openProducerInput(link, { ...options, system, live: false });

  const progress = observer.progress(new Calendar(system.timeZone));
  let records = 0;
  const onBatch = (batch: Batch) => {
    progress(batch.tick, batch.facts.length);
    records += batch.facts.length;
  };
  const simulated = options.simulated || files.simulated;
  const onAccepted = () => shareChoices(input.control, { catalogue }, log);
  const publishing = {
    pace: { speed, paused: false },
    simulated,
    warnings: files.warnings,
    onBatch,
    onAccepted,
    signal,
  };
  const record = await publishReplay(input, identity, publishing);
  for (const { code, message } of record.warnings ?? []) log.warn({ code }, message);
  if (!record.ended) log.warn("Stopped before the end; the same command goes on from here.");
  else if (records > 0) log.info({ records }, `Published ${counted(records, "record")} to ${input.movements.name}.`);
  failOnWarnings(options, record.warnings);
}
