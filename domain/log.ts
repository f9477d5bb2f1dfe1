import type { Logger } from "pino";

/** As much of pino as the stages need. */
export type Log = Pick<Logger, "debug" | "info" | "warn" | "error">;
