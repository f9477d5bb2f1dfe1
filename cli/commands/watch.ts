import { runWatch, type WatchOptions } from "../../pipeline/watch.ts";
import type { Session } from "../session.ts";

export function watch(session: Session, options: WatchOptions, url: string): Promise<void> {
  session.runsUntilStopped();
  return runWatch(session, options, url);
}
