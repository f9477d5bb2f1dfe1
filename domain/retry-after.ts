import { HOUR_MS } from "./calendar.ts";

/** How long a `Retry-After` header asks us to wait, up to an hour. It holds seconds or a date. */
export function retryAfterMs(header: string | null, nowMs: number): number {
  if (header === null) return 0;
  const waitMs = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - nowMs;
  return Math.min(waitMs || 0, HOUR_MS);
}
