import type { PipelineInput } from "../../control/pipeline.ts";
import type { StreamEvent } from "../../domain/event.ts";
import { endOffsets, startOffset } from "../../kafka/offsets.ts";
import { PartitionReader } from "../../kafka/partition-reader.ts";
import { eventReader } from "../../schemas/events.ts";
import { Unreadable } from "../../schemas/reader.ts";

/** The name in a feed's position of the stations that it had when it was last polled. */
export const PRESENT = "present";

/**
 * A watcher repeats every station's reading at least every 15 minutes. Even the largest feeds give fewer records than
 * this in that time.
 */
const RECORDS_READ_BACK = 20_000;

export function notePresence(present: Set<string>, event: StreamEvent): void {
  if (event.kind === "absence" && event.reason === "retired") present.delete(event.station);
  else if (event.kind === "reading" || event.kind === "absence") present.add(event.station);
}

/** Before format 3 a feed had no position, so its stations are taken from the end of each partition. */
export async function presentStations({ link, movements }: PipelineInput): Promise<string[]> {
  const present = new Set<string>();
  const values = eventReader();
  for (const [partition, end] of (await endOffsets(link, movements)).entries()) {
    const from = Math.max(await startOffset(link, movements.name, partition), end - RECORDS_READ_BACK);
    for await (const records of new PartitionReader(link, movements.name, partition, from).toEnd()) {
      for (const { value } of records) {
        const event = values.read(value);
        if (!(event instanceof Unreadable)) notePresence(present, event);
      }
    }
  }
  return [...present];
}
