import type { WatchOptions } from "../../pipeline/watch.ts";
import { watchSource } from "../../pipeline/watch-source.ts";
import type { Session } from "../session.ts";

export function watch(session: Session, options: WatchOptions, source: string | undefined): Promise<void> {
  session.runsUntilStopped();
  return watchSource(session, options, source);
}
