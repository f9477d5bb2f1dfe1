import { openPipeline, openPipelineInput } from "../../control/open.ts";
import { runMember } from "../../processors/member.ts";
import type { Context } from "../context.ts";
import { connect } from "../options/connection.ts";
import { type CountingOptions, countingOf } from "../options/counting.ts";
import type { KafkaOptions, ServerOptions } from "../options/shared.ts";
import { openHealth } from "../outputs/outputs.ts";
import { savedCatalogueFor, shareChoices } from "../transports/choices.ts";

export interface ProcessOptions extends KafkaOptions, CountingOptions, ServerOptions {
  readonly input?: string;
  readonly untilDone?: boolean;
}

/** Works as one member of the processors' consumer group. */
export async function runProcessor(context: Context, options: ProcessOptions): Promise<void> {
  const { log, vitals, signal } = context;
  const { name, partitions, untilDone = false } = options;
  const link = connect(context, options);
  const savedCatalogue = await savedCatalogueFor(options, () => link, [name, options.input ?? name]);
  const { settings, catalogue } = await countingOf({ ...options, savedCatalogue }, log);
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
