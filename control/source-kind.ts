import { setTimeout as sleep } from "node:timers/promises";
import { endOffsets } from "../kafka/offsets.ts";
import type { PipelineInput } from "./pipeline.ts";

const WAIT_MS = 100;

/** Whether the input holds a live feed or live trips, and not replays. It waits until the first producer has said so. */
export async function holdsLiveSource(
  { link, control, movements }: PipelineInput,
  signal: AbortSignal,
): Promise<boolean> {
  for (;;) {
    // Our producers claim the input before they write to it, so we look in the reverse order.
    const holdsRecords = (await endOffsets(link, movements)).some((end) => end > 0);
    const [claim] = await control.declared("claim");
    if (claim || holdsRecords) return claim?.live ?? false;
    await sleep(WAIT_MS, undefined, { signal });
  }
}
