/**
 * The pace of a replay through Kafka. The replay saves its own when it starts, and any dashboard may then change it.
 */
import { setTimeout as sleep } from "node:timers/promises";
import { type Observable, takeUntil } from "rxjs";
import { aborted, task } from "../common/tasks.ts";
import type { Pace, Steering } from "../domain/event.ts";
import { bookmark } from "../schemas/control.ts";
import type { ControlLog } from "./control-log.ts";

const ID = "choices/pace";
const READ_EVERY_MS = 500;

/** In JSON, full speed becomes null. */
export const savePace = (control: ControlLog, { speed, paused }: Pace): Promise<void> =>
  control.declare(bookmark(ID, { speed, paused }));

/** Null if no replay has saved one. */
async function savedPace(control: ControlLog): Promise<Pace | null> {
  const saved = (await control.declared("bookmark")).findLast(({ id }) => id === ID);
  const { speed, paused } = JSON.parse(saved?.json ?? "{}");
  return saved ? { speed: speed ?? Infinity, paused } : null;
}

/** Emits the saved pace again and again. */
export const followPace = (control: ControlLog): Observable<Pace | null> =>
  task(async (signal, emit) => {
    for (; ; await sleep(READ_EVERY_MS, 0, { signal })) emit(await savedPace(control));
  });

/** Steers whichever replay publishes to this input. It follows the saved pace until the signal aborts. */
export function steeringOf(control: ControlLog, signal: AbortSignal): Steering {
  const steering = {
    pace: null as Pace | null,
    async steer(pace: Pace) {
      await savePace(control, pace);
      steering.pace = await savedPace(control);
    },
  };
  // Whoever folds the panes meets the same failure, and reports it.
  followPace(control)
    .pipe(takeUntil(aborted(signal)))
    .subscribe({ next: (pace) => (steering.pace = pace), error() {} });
  return steering;
}
