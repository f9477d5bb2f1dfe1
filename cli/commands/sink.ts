import { takeUntil } from "rxjs";
import { awaitPipeline } from "../../control/open.ts";
import { aborted } from "../../domain/tasks.ts";
import { connect, sinkId } from "../../pipeline/connection.ts";
import { catalogueOf, levelsOf } from "../../pipeline/counting.ts";
import { openFiles, openHealth, present } from "../../pipeline/outputs.ts";
import { followPipeline } from "../../sinks/topics/follow-pipeline.ts";
import type { KafkaOptions, LevelOptions, ServerOptions } from "../options/groups.ts";
import type { Session } from "../session.ts";
import { showSummary } from "../terminal/summary.ts";

interface Options extends KafkaOptions, LevelOptions, ServerOptions {
  readonly out: string;
  readonly stations?: string[];
  readonly untilDone?: boolean;
}

export async function sink(session: Session, options: Options): Promise<void> {
  const { log, vitals, signal } = session;
  const { out, untilDone } = options;
  if (!untilDone) session.runsUntilStopped();
  const levels = levelsOf(options);
  const catalogue = await catalogueOf(options, log);
  const link = connect(session, options);
  const files = await openFiles(session, out);
  await openHealth(session, options);
  const changes = followPipeline(await awaitPipeline(link, options.name, signal), {
    ...{ levels, catalogue, vitals },
    publishAs: sinkId(out),
    lastReplay: (replays) => (untilDone ? replays.at(-1)?.id : undefined),
  });
  const totals = await present(session, changes.pipe(takeUntil(aborted(signal))), { files, printsAlerts: false });
  if (totals) showSummary(session, totals, out);
}
