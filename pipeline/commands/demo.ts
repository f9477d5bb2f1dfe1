import { DEFAULT_TIME_ZONE } from "../../domain/calendar.ts";
import { simulate } from "../../producers/simulation/simulate.ts";
import { type Context, temporaryFolder } from "../context.ts";
import type { Outcome } from "../outputs/outcome.ts";
import { type RunOptions, runFiles } from "./run.ts";

export { simulate };

/** The whole pipeline on a simulated month, with the dashboard. */
export async function runSimulatedMonth(context: Context, options: RunOptions): Promise<Outcome | null> {
  const folder = await temporaryFolder(context, "demo");
  await simulate(folder);
  return runFiles(context, { ...options, timeZone: DEFAULT_TIME_ZONE, serve: true, simulated: true, isDemo: true }, [
    folder,
  ]);
}
