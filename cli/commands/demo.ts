import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DEFAULT_TIME_ZONE } from "../../domain/calendar.ts";
import { simulate } from "../../producers/simulation/simulate.ts";
import type { Session } from "../session.ts";
import { type RunOptions, replayAll, stayUp } from "./run.ts";

export async function demo(session: Session, options: RunOptions): Promise<void> {
  session.log.info("This is a simulated month: its stations, trips and riders are made up.");
  const folder = await mkdtemp(join(tmpdir(), "bicistream-demo-"));
  session.defer(() => rm(folder, { recursive: true, force: true }));
  await simulate(folder);
  await replayAll(session, { ...options, timeZone: DEFAULT_TIME_ZONE, serve: true, simulated: true }, [folder]);
  if (session.terminal) await stayUp(session);
}
