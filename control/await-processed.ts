import { setTimeout as sleep } from "node:timers/promises";
import type { Pipeline } from "./pipeline.ts";
import { isThrough, missingError, type Standing, standingOf } from "./standing.ts";

const FIRST_POLL_MS = 30;
const LONGEST_POLL_MS = 500;
/** If the replay is started again together with this stage, it needs time to say that it is resending lost records. */
export const MISSING_PATIENCE_MS = 10_000;

/**
 * Resolves when the processors have finished the replay, and also every other record that the movements held when the
 * wait began, such as another producer's. Throws if the replay has ended but stays incomplete.
 */
export async function awaitProcessed(pipeline: Pipeline, id: string, signal: AbortSignal): Promise<Standing> {
  let first: Standing | undefined;
  let missingMs = 0;
  for (let pauseMs = FIRST_POLL_MS; ; pauseMs = Math.min(1.2 * pauseMs, LONGEST_POLL_MS)) {
    const standing = await standingOf(pipeline);
    first ??= standing;
    const ends = first.partitions.map(({ end }) => end);
    const isRead = standing.partitions.every(({ checkpoint, end }, i) => checkpoint.readTo >= Math.min(end, ends[i]!));
    const replay = standing.replays.find(({ record }) => record.id === id);
    if (isRead && isThrough(replay)) return standing;
    missingMs = replay?.proof === "missing" ? missingMs + pauseMs : 0;
    if (replay && missingMs > MISSING_PATIENCE_MS) throw missingError(replay);
    await sleep(pauseMs, undefined, { signal });
  }
}
