import { setFlagsFromString } from "node:v8";

/**
 * Settings for V8, each with the delay after which it is applied. None is applied at the start: once a setting has
 * changed, Node.js can no longer use the compiled code that it ships for its own modules, and they take twice as long
 * to load.
 */
const SETTINGS = [
  // On two cores the optimising compiler competes with our threads, and inlining much costs more than it gains.
  { afterMs: 400, flags: "--max-inlined-bytecode-size-cumulative=250" },
  // A block of trips often survives one minor collection. V8 would then allocate all later trips in the old heap.
  { afterMs: 400, flags: "--no-allocation-site-pretenuring" },
  // On a machine with much memory, V8 lets the heap grow to four times what is in use. Most of our memory would then be
  // days that have left the cache. A short run has no such days, and is faster without the extra collections.
  { afterMs: 3000, flags: "--heap-growing-percent=35" },
  // A command that is still running now may run for years, and then memory matters more than a little time.
  { afterMs: 30_000, flags: "--heap-growing-percent=25" },
];

/** Only the command calls this. The API runs in its caller's process, whose settings we must not change. */
export function tuneEngine(): void {
  for (const { afterMs, flags } of SETTINGS) setTimeout(() => setFlagsFromString(flags), afterMs).unref();
}
