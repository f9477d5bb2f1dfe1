import { type ProcessOptions, runProcessor } from "../../pipeline/commands/process.ts";
import type { Session } from "../session.ts";

export function processPartitions(session: Session, options: ProcessOptions): Promise<void> {
  if (!options.untilDone) session.runsUntilStopped();
  return runProcessor(session, options);
}
