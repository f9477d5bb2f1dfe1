import { firstValueFrom } from "rxjs";
import { aborted } from "../../common/tasks.ts";
import { type RunOptions, runFiles } from "../../pipeline/commands/run.ts";
import { failOnWarnings, type StrictOptions } from "../../pipeline/warnings.ts";
import type { Session } from "../session.ts";
import { showSummary } from "../terminal/summary.ts";

export async function run(
  session: Session,
  options: RunOptions & StrictOptions,
  paths: readonly string[],
): Promise<void> {
  const outcome = await runFiles(session, options, paths);
  if (outcome) showSummary(session, outcome, options.out);
  if (options.serve) await stayUp(session);
  failOnWarnings(options, outcome?.warnings);
}

export async function stayUp(session: Session): Promise<void> {
  if (session.signal.aborted) return;
  session.runsUntilStopped();
  session.log.info("The replay has ended. The dashboard stays up until you press Ctrl-C.");
  await firstValueFrom(aborted(session.signal));
}
