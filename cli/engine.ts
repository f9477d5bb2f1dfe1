import { setFlagsFromString } from "node:v8";

/**
 * Settings for V8, each with the time after which it is made. None is made at the start: once a setting has changed,
 * Node.js can no longer use the compiled code that it ships for its own modules, and loads them twice as slowly.
 */
const SETTINGS = [
  // On two cores the optimising compiler competes with our threads, and large functions cost it more than they gain.
  { afterMs: 400, flags: "--max-inlined-bytecode-size-cumulative=250" },
  // A block of trips often outlives one small collection. V8 would then put all later trips among the old objects.
  { afterMs: 400, flags: "--no-allocation-site-pretenuring" },
  // With much memory, V8 lets garbage grow to four times what is in use. Days that have left the cache would then make
  // up most of ours. A short run has no such days, and is faster without the extra collections.
  { afterMs: 3000, flags: "--heap-growing-percent=60" },
  // What is still running now may run for years, and then memory matters more than a little time.
  { afterMs: 30_000, flags: "--heap-growing-percent=25" },
];

/** Only the command does this, since the API runs in another's process. */
export function tuneEngine(): void {
  for (const { afterMs, flags } of SETTINGS) setTimeout(() => setFlagsFromString(flags), afterMs).unref();
}
