/** The commands that may run for years: a watcher, and the stages of a pipeline in Kafka. */

import type { MonitorOptions, ProcessOptions, SinkOptions } from "../../pipeline/commands/stages.ts";
import type { WatchOptions } from "../../pipeline/commands/watch.ts";
import { failOnWarnings, type StrictOptions } from "../../pipeline/warnings.ts";
import type { Session } from "../session.ts";
import { showSummary } from "../terminal/summary.ts";

const stages = () => import("../../pipeline/commands/stages.ts");

export async function watch(session: Session, options: WatchOptions, source: string | undefined): Promise<void> {
  session.runsUntilStopped();
  // An address may hold a key, and every user of a machine can see a command line.
  const feed = options.topic === undefined ? process.env.BICISTREAM_FEED?.trim() || undefined : undefined;
  await (await import("../../pipeline/commands/watch.ts")).runWatch(session, options, source ?? feed);
}

export async function processPartitions(session: Session, options: ProcessOptions): Promise<void> {
  if (!options.untilDone) session.runsUntilStopped();
  await (await stages()).runProcessor(session, options);
}

export async function sink(session: Session, options: SinkOptions & StrictOptions): Promise<void> {
  if (!options.untilDone) session.runsUntilStopped();
  const outcome = await (await stages()).runSink(session, options);
  if (outcome) showSummary(session, outcome, options.out);
  failOnWarnings(options, outcome?.warnings);
}

export async function monitor(session: Session, options: MonitorOptions): Promise<void> {
  session.runsUntilStopped();
  await (await stages()).runMonitor(session, options);
}
