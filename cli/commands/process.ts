import { openPipeline, openPipelineInput } from "../../control/open.ts";
import { connect } from "../../pipeline/connection.ts";
import { type CountingOptions, countingOf } from "../../pipeline/counting.ts";
import { openHealth } from "../../pipeline/outputs.ts";
import { runMember } from "../../processors/member.ts";
import type { KafkaOptions, ServerOptions } from "../options/groups.ts";
import type { Session } from "../session.ts";

interface Options extends KafkaOptions, CountingOptions, ServerOptions {
  readonly input?: string;
  readonly untilDone?: boolean;
}

export async function processPartitions(session: Session, options: Options): Promise<void> {
  const { log, vitals, signal } = session;
  const { name, partitions, untilDone = false } = options;
  if (!untilDone) session.runsUntilStopped();
  const { settings } = await countingOf(options, log);
  const link = connect(session, options);
  await openHealth(session, options);
  const input = await openPipelineInput(link, { name: options.input ?? name, partitions, timeZone: settings.timeZone });
  await runMember(await openPipeline(input, name, settings), { untilDone, vitals, signal });
  log.info(
    { records: vitals.records, commits: vitals.commits },
    signal.aborted ? "Left the group." : "The replay is processed.",
  );
}
