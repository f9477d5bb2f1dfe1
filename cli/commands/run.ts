import { firstValueFrom } from "rxjs";
import { aborted } from "../../domain/tasks.ts";
import { embeddedReplay, embeddedTotals } from "../../pipeline/embedded.ts";
import { type JobOptions, jobOf } from "../../pipeline/files.ts";
import type { Consumer, Job } from "../../pipeline/job.ts";
import { openDashboard, openFiles, present } from "../../pipeline/outputs.ts";
import { readInThread } from "../../pipeline/read-in-thread.ts";
import { Workers } from "../../pipeline/workers.ts";
import type { Totals } from "../../state/totals.ts";
import type { KafkaOptions, ServerOptions } from "../options/groups.ts";
import type { Session } from "../session.ts";
import { showSummary } from "../terminal/summary.ts";

export interface RunOptions extends JobOptions, ServerOptions, Omit<KafkaOptions, "brokers"> {
  readonly brokers?: string[];
  readonly workers: number;
  readonly out: string;
  readonly serve?: boolean;
}

export async function run(session: Session, options: RunOptions, paths: readonly string[]): Promise<void> {
  await replayAll(session, options, paths);
  if (options.serve) await stayUp(session);
}

export async function replayAll(session: Session, options: RunOptions, paths: readonly string[]): Promise<void> {
  const { brokers, out } = options;
  const workers = brokers && new Workers(options.workers, session.log);
  const paced = options.speed !== Infinity;
  const watched = paced || options.serve;
  const timeline = brokers || watched ? null : readInThread(paths, options.timeZone);
  const job = await jobOf(session, options, paths);
  const files = await openFiles(session, out);
  const dashboard = options.serve ? await openDashboard(session, options, brokers ? null : job.pace) : undefined;
  const consume: Consumer<Totals | null> = (changes) =>
    present(session, changes, { files, dashboard, printsAlerts: paced });

  let totals: Totals | null;
  if (brokers && workers) totals = await withWorkers(session, { ...options, brokers }, job, workers, consume);
  else if (watched) totals = await consume(embeddedReplay(job));
  else {
    // Nobody is watching, so the files are written once. A run that fails then leaves the earlier results as they were.
    totals = await embeddedTotals(job, timeline);
    await files.writeAll(totals);
  }
  if (totals) showSummary(session, totals, out);
}

export async function stayUp(session: Session): Promise<void> {
  if (session.signal.aborted) return;
  session.runsUntilStopped();
  session.log.info("The replay has ended. The dashboard stays up until you press Ctrl-C.");
  await firstValueFrom(aborted(session.signal));
}

async function withWorkers<Outcome>(
  session: Session,
  options: RunOptions & KafkaOptions,
  job: Job,
  workers: Workers,
  consume: Consumer<Outcome>,
): Promise<Outcome> {
  const [{ connect, connectionOf, sinkId }, { throughKafka }] = await Promise.all([
    import("../../pipeline/connection.ts"),
    import("../../pipeline/through-kafka.ts"),
  ]);
  const { name, partitions, out } = options;
  const process = (_: unknown, signal: AbortSignal) => workers.run({ connection: connectionOf(options), name }, signal);
  return throughKafka(
    job,
    { link: connect(session, options), name, partitions, sinkId: sinkId(out), process },
    consume,
  );
}
