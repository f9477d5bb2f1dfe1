import { setImmediate as nextTurn } from "node:timers/promises";

const SLICE_MS = 8;

/** Runs long work on the thread that serves the page, a few milliseconds at a time. */
export class Slices {
  #endsMs = 0;

  constructor(private readonly signal: AbortSignal) {}

  /** Other tasks may run wherever `work` yields. Throws once the signal has aborted. */
  async run<Result>(work: Iterator<void, Result>): Promise<Result> {
    for (;;) {
      if (performance.now() >= this.#endsMs) {
        await nextTurn();
        this.#endsMs = performance.now() + SLICE_MS;
      }
      this.signal.throwIfAborted();
      const step = work.next();
      if (step.done) return step.value;
    }
  }
}
