import { randomUUID } from "node:crypto";
import { task } from "../../common/tasks.ts";
import { MINUTE_MS } from "../../domain/calendar.ts";
import type { Batch, Batches } from "../batches.ts";
import { LiveIntake, type LiveIntakeOptions } from "./live-intake.ts";
import { type LiveSource, type Position, QUIET, SINCE, USER_KEY } from "./step.ts";

/** Each batch costs a commit, so rows are collected while the source has more, up to these limits. */
const MOST_BATCH_ROWS = 10_000;
const LONGEST_BATCH_MS = 250;

/**
 * Turns a live source into batches. The publisher must commit the changes of `position` together with each batch. Ticks
 * have the time of the wall clock. There is a tick at least once a minute, so that hours end even while the source is
 * quiet.
 */
export function follow(source: LiveSource, position: Position, options: LiveIntakeOptions = {}): Batches {
  const { isNew = true, nowMs = Date.now } = options;
  if (isNew && !position.get(USER_KEY)) position.set(USER_KEY, randomUUID());
  if (!position.get(SINCE)) position.set(SINCE, Date.now());
  return (publish) =>
    task<Batch>(async (signal, emit) => {
      const intake = new LiveIntake(position, options);
      let tickMs = -Infinity;
      const send = async () => {
        signal.throwIfAborted();
        tickMs = nowMs();
        const batch = intake.batchAt(tickMs);
        await publish(batch);
        emit(batch);
      };

      for await (const step of source.steps(position, signal)) {
        signal.throwIfAborted();
        intake.take(step ?? []);
        const { count } = intake;
        const isDue = step === QUIET || count >= MOST_BATCH_ROWS || nowMs() - tickMs >= LONGEST_BATCH_MS;
        const isNewMinute = Math.floor(nowMs() / MINUTE_MS) !== Math.floor(tickMs / MINUTE_MS);
        if (count > 0 || position.hasChanges ? isDue : isNewMinute) await send();
      }
      await send();
    });
}
