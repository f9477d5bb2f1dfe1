import { setFlagsFromString } from "node:v8";

/**
 * On a machine with much memory, V8 lets garbage grow to four times what is in use before it collects. Days that have
 * left the cache would then make up most of our memory. Only the command does this: the API runs in another's process.
 */
export const keepHeapSmall = (): void => setFlagsFromString("--heap-growing-percent=40");
