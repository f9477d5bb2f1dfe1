import { firstValueFrom } from "rxjs";
import { counted } from "../../common/safe-text.ts";
import { aborted } from "../../common/tasks.ts";
import { windowName } from "../../domain/window.ts";
import { type RunOptions, runFiles } from "../../pipeline/commands/run.ts";
import { temporaryFolder } from "../../pipeline/context.ts";
import { failOnWarnings, type StrictOptions } from "../../pipeline/outputs/outcome.ts";
import type { Session } from "../session.ts";
import { showSummary } from "../terminal/summary.ts";

export async function run(
  session: Session,
  options: RunOptions & StrictOptions,
  paths: readonly string[],
): Promise<void> {
  const outcome = await runFiles(session, options, paths);
  if (outcome) showSummary(session, outcome, options.out);
  if (options.serve && !options.dryRun) await stayUp(session);
  failOnWarnings(options, outcome?.warnings);
}

async function stayUp(session: Session): Promise<void> {
  if (session.signal.aborted) return;
  session.runsUntilStopped();
  session.log.info("The replay has ended. The dashboard stays up until you press Ctrl-C.");
  await firstValueFrom(aborted(session.signal));
}

const simulation = () => import("../../producers/simulation/simulate.ts");

export async function demo(session: Session, options: RunOptions): Promise<void> {
  session.log.info("This is a simulated month: its stations, trips and riders are made up.");
  const folder = await temporaryFolder(session, "demo");
  await (await simulation()).simulate(folder, { timed: true });
  const window = options.window ?? [windowName(60, 5)];
  const outcome = await runFiles(session, { ...options, window, serve: true, simulated: true, isDemo: true }, [folder]);
  if (outcome) showSummary(session, outcome, options.out);
  if (session.terminal) await stayUp(session);
}

export async function simulateFiles(
  { log }: Session,
  options: { days: number; scale: number; seed: number; timed?: boolean },
  folder: string,
) {
  const { tripsFile, stockFile, trips } = await (await simulation()).simulate(folder, options);
  log.info({ trips }, `Wrote ${counted(trips, "simulated trip")} to ${tripsFile}, and their stock to ${stockFile}.`);
}
