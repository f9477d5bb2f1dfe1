import { openPipelineInput } from "../../control/open.ts";
import { Calendar } from "../../domain/calendar.ts";
import { counted } from "../../domain/text.ts";
import { connect } from "../../pipeline/connection.ts";
import { openSources } from "../../pipeline/files.ts";
import type { Batch } from "../../producers/feed.ts";
import { identify } from "../../producers/kafka/identity.ts";
import { publishReplay } from "../../producers/kafka/publish-replay.ts";
import type { KafkaOptions } from "../options/groups.ts";
import type { Session } from "../session.ts";
import { showProgress } from "../terminal/progress.ts";

interface Options extends KafkaOptions {
  readonly speed: number;
  readonly timeZone: string;
  readonly simulated?: boolean;
}

export async function replay(session: Session, options: Options, paths: readonly string[]): Promise<void> {
  const { log, signal, terminal } = session;
  const { speed, simulated = false } = options;
  const calendar = new Calendar(options.timeZone);
  const link = connect(session, options);
  const identity = await identify(await openSources(session, paths, calendar), signal);
  const input = await openPipelineInput(link, { ...options, timeZone: calendar.timeZone });

  const progress = showProgress(session, calendar);
  let records = 0;
  let rejected = 0;
  const onBatch = (batch: Batch) => {
    progress(batch);
    records += batch.facts.length;
    for (const { kind } of batch.facts) if (kind === "rejection") rejected++;
  };
  const { ended } = await publishReplay(input, identity, {
    pace: { speed, paused: false },
    simulated,
    onBatch,
    signal,
  });
  terminal?.showStatus("");
  if (rejected > 0) log.warn(`Rejected ${counted(rejected, "row")}; a sink lists each in rejected.jsonl.`);
  if (!ended) log.warn("Stopped before the end; the same command goes on from here.");
  else if (records > 0) log.info({ records }, `Published ${counted(records, "record")} to ${input.movements.name}.`);
}
