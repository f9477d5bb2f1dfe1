import { type MonitorOptions, runMonitor } from "../../pipeline/commands/monitor.ts";
import type { Session } from "../session.ts";

export function monitor(session: Session, options: MonitorOptions): Promise<void> {
  session.runsUntilStopped();
  return runMonitor(session, options);
}
