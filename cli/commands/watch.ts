import type { WatchOptions } from "../../pipeline/watch.ts";
import { watchSource } from "../../pipeline/watch-source.ts";
import type { Session } from "../session.ts";

export function watch(
  session: Session,
  options: WatchOptions & { topic?: string },
  source: string | undefined,
): Promise<void> {
  session.runsUntilStopped();
  // An address may hold a key, and every user of a machine can see a command line.
  const feed = options.topic === undefined ? process.env.BICISTREAM_FEED?.trim() || undefined : undefined;
  return watchSource(session, options, source ?? feed);
}
