import { runSink, type SinkOptions } from "../../pipeline/commands/sink.ts";
import { failOnWarnings, type StrictOptions } from "../../pipeline/warnings.ts";
import type { Session } from "../session.ts";
import { showSummary } from "../terminal/summary.ts";

export async function sink(session: Session, options: SinkOptions & StrictOptions): Promise<void> {
  if (!options.untilDone) session.runsUntilStopped();
  const outcome = await runSink(session, options);
  if (outcome) showSummary(session, outcome, options.out);
  failOnWarnings(options, outcome?.warnings);
}
