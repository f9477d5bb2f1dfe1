import { counted } from "../../common/safe-text.ts";
import { simulate } from "../../pipeline/commands/demo.ts";
import type { Session } from "../session.ts";

export async function simulateFiles(
  { log }: Session,
  options: { days: number; scale: number; seed: number },
  folder: string,
) {
  const { tripsFile, stockFile, trips } = await simulate(folder, options);
  log.info({ trips }, `Wrote ${counted(trips, "simulated trip")} to ${tripsFile}, and their stock to ${stockFile}.`);
}
