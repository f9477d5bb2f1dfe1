import { openPipelineInput } from "../../control/open.ts";
import { Calendar } from "../../domain/calendar.ts";
import { counted } from "../../domain/text.ts";
import type { Batch } from "../../producers/feed.ts";
import type { FileOptions } from "../../producers/input/input.ts";
import { identify } from "../../producers/kafka/identity.ts";
import { publishReplay } from "../../producers/kafka/publish-replay.ts";
import { connect } from "../connection.ts";
import type { Context } from "../context.ts";
import { openSources } from "../files.ts";
import type { KafkaOptions } from "../options.ts";

export interface ProducerOptions extends KafkaOptions, FileOptions {
  readonly speed: number;
  readonly timeZone: string;
  readonly simulated?: boolean;
}

/** Publishes files to Kafka. */
export async function runProducer(context: Context, options: ProducerOptions, paths: readonly string[]): Promise<void> {
  const { log, signal, observer } = context;
  const { speed, simulated = false } = options;
  const calendar = new Calendar(options.timeZone);
  const link = connect(context, options);
  const identity = await identify(await openSources(context, paths, calendar, options), signal);
  const input = await openPipelineInput(link, { ...options, timeZone: calendar.timeZone });

  const progress = observer.progress(calendar);
  let records = 0;
  let rejected = 0;
  const onBatch = (batch: Batch) => {
    progress(batch.tick, batch.facts.length);
    records += batch.facts.length;
    for (const { kind } of batch.facts) if (kind === "rejection") rejected++;
  };
  const { ended } = await publishReplay(input, identity, {
    pace: { speed, paused: false },
    simulated,
    onBatch,
    signal,
  });
  if (rejected > 0) log.warn(`Rejected ${counted(rejected, "row")}; a sink lists each in rejected.jsonl.`);
  if (!ended) log.warn("Stopped before the end; the same command goes on from here.");
  else if (records > 0) log.info({ records }, `Published ${counted(records, "record")} to ${input.movements.name}.`);
}
