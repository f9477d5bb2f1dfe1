import { QUIET } from "./step.ts";

const FIRST_WAIT_MS = 20;
const LATER_WAIT_MS = 1000;

/** Waits for a result, and meanwhile tells that the source is quiet: soon, so that what is held goes out, and then each second. */
export async function* orQuiet<Result>(work: Promise<Result>): AsyncGenerator<typeof QUIET, Result> {
  // Not a race in each round, since every one would stay attached to the work for as long as that takes.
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
    if (!isDone) yield QUIET;
  }
  return await work;
}
