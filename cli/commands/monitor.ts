import { takeUntil } from "rxjs";
import { awaitPipeline } from "../../control/open.ts";
import { aborted } from "../../domain/tasks.ts";
import { connect } from "../../pipeline/connection.ts";
import { catalogueOf, levelsOf } from "../../pipeline/counting.ts";
import { openDashboard, present } from "../../pipeline/outputs.ts";
import { followPipeline } from "../../sinks/topics/follow-pipeline.ts";
import type { KafkaOptions, LevelOptions, ServerOptions } from "../options/groups.ts";
import type { Session } from "../session.ts";

interface Options extends KafkaOptions, LevelOptions, ServerOptions {
  readonly stations?: string[];
}

export async function monitor(session: Session, options: Options): Promise<void> {
  const { log, vitals, signal } = session;
  session.runsUntilStopped();
  const levels = levelsOf(options);
  const catalogue = await catalogueOf(options, log);
  const link = connect(session, options);
  const dashboard = await openDashboard(session, options, null);
  const pipeline = await awaitPipeline(link, options.name, signal);
  const changes = followPipeline(pipeline, { levels, catalogue, vitals, publishAs: null, lastReplay: () => undefined });
  await present(session, changes.pipe(takeUntil(aborted(signal))), { dashboard, printsAlerts: true });
}
