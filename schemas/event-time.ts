/** The time of a station's description travels in a record header, because the released `station.avsc` has no time. */
import { EARLIEST_MS, LATEST_MS } from "../domain/calendar.ts";
import type { StreamEvent } from "../domain/event.ts";

/** Milliseconds since 1970, as decimal text. */
const EVENT_TIME = "bicistream-event-ms";

export const timeHeaders = (event: StreamEvent): Record<string, Uint8Array> | undefined =>
  event.kind === "station" && event.timeMs !== undefined
    ? { [EVENT_TIME]: Buffer.from(String(event.timeMs)) }
    : undefined;

/** Anyone can write to a topic, so a header that holds no possible time is ignored. */
export function withHeaderTime(event: StreamEvent, record: { header(name: string): Buffer | null }): StreamEvent {
  if (event.kind !== "station") return event;
  const timeMs = Number.parseInt(record.header(EVENT_TIME)?.toString() ?? "", 10);
  return timeMs >= EARLIEST_MS && timeMs <= LATEST_MS ? { ...event, timeMs } : event;
}
