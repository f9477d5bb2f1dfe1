import { runSimulatedMonth } from "../../pipeline/commands/demo.ts";
import type { RunOptions } from "../../pipeline/commands/run.ts";
import type { Session } from "../session.ts";
import { showSummary } from "../terminal/summary.ts";
import { stayUp } from "./run.ts";

export async function demo(session: Session, options: RunOptions): Promise<void> {
  session.log.info("This is a simulated month: its stations, trips and riders are made up.");
  const outcome = await runSimulatedMonth(session, options);
  if (outcome) showSummary(session, outcome, options.out);
  if (session.terminal) await stayUp(session);
}
