import { lastValueFrom, takeUntil } from "rxjs";
import { aborted } from "../../domain/tasks.ts";
import { type CountingOptions, countingOf, levelsOf } from "../../pipeline/counting.ts";
import { embedded } from "../../pipeline/embedded.ts";
import { openDashboard, openFiles, present } from "../../pipeline/outputs.ts";
import { watchFeed } from "../../producers/gbfs/watch-feed.ts";
import { live } from "../../producers/live.ts";
import type { KafkaOptions, LevelOptions, ServerOptions } from "../options/groups.ts";
import type { Session } from "../session.ts";

interface Options extends CountingOptions, LevelOptions, ServerOptions, Omit<KafkaOptions, "brokers"> {
  readonly brokers?: string[];
  readonly interval: number;
  readonly out: string;
}

export async function watch(session: Session, options: Options, url: string): Promise<void> {
  const { log, vitals, signal } = session;
  const { brokers, name, partitions } = options;
  session.runsUntilStopped();
  const levels = levelsOf(options);
  const counting = await countingOf(options, log);
  const feed = live(watchFeed(url, { calendar: counting.calendar, log, leastIntervalMs: options.interval * 1000 }));

  if (!brokers) {
    const files = await openFiles(session, options.out);
    const dashboard = await openDashboard(session, options, null);
    const changes = embedded(feed, { ...counting, levels, simulated: false, onBatch: () => {}, log, vitals, signal });
    await present(session, changes, { files, dashboard, printsAlerts: true });
    return;
  }
  const [{ connect }, { openPipelineInput }, { publishLive }] = await Promise.all([
    import("../../pipeline/connection.ts"),
    import("../../control/open.ts"),
    import("../../producers/kafka/publish-live.ts"),
  ]);
  const link = connect(session, { ...options, brokers });
  const input = await openPipelineInput(link, { name, partitions, timeZone: counting.calendar.timeZone });
  log.info(`Publishing the feed to ${input.movements.name}.`);
  await lastValueFrom(publishLive(input, feed).pipe(takeUntil(aborted(signal))), { defaultValue: null });
}
