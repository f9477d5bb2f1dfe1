import { setTimeout as sleep } from "node:timers/promises";
import type { Pipeline } from "./pipeline.ts";
import { isThrough, missingError, type Standing, standingOf } from "./standing.ts";

const FIRST_POLL_MS = 30;
const LONGEST_POLL_MS = 500;
/** A replay that is run again together with this stage needs a moment to say that it is mending. */
export const MISSING_PATIENCE_MS = 10_000;

/**
 * Resolves when the replay is through, and so is whatever else the movements held when this began, such as another
 * producer's records. Throws if the replay has ended but stays incomplete.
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
