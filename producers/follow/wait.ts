import { type Found, QUIET, type Step } from "./step.ts";

const FIRST_WAIT_MS = 20;
const LATER_WAIT_MS = 1000;

/**
 * Waits for a result, and meanwhile yields `QUIET`. The first comes soon, so that the rows that are held get published.
 * After that, it comes once a second. Before each, it yields the records that have become `overdue`.
 */
export async function* orQuiet<Result>(
  work: Promise<Result>,
  overdue: () => Found[] = () => [],
): AsyncGenerator<Step, Result> {
  // We do not call `Promise.race` in each round, because each call would stay attached to `work` until that settles.
  let [isDone, wake] = [false, () => {}];
  const finish = () => {
    isDone = true;
    wake();
  };
  work.then(finish, finish);
  for (let waitMs = FIRST_WAIT_MS; !isDone; waitMs = LATER_WAIT_MS) {
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, waitMs);
      wake = () => resolve(clearTimeout(timer));
    });
    if (!isDone) yield* [overdue(), QUIET];
  }
  return await work;
}
