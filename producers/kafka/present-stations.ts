import type { PipelineInput } from "../../control/pipeline.ts";
import { endOffsets } from "../../kafka/offsets.ts";
import { PartitionReader } from "../../kafka/partition-reader.ts";
import { eventReader } from "../../schemas/events.ts";
import { Unreadable } from "../../schemas/reader.ts";

/**
 * A watcher repeats every station's reading at least every 15 minutes. Even the largest feeds give fewer records than
 * this in that time.
 */
const RECORDS_READ_BACK = 20_000;

/** The stations that were in the feed when its last watcher stopped, as the end of each partition shows them. */
export async function presentStations({ link, movements }: PipelineInput): Promise<Set<string>> {
  const present = new Set<string>();
  const values = eventReader();
  for (const [partition, end] of (await endOffsets(link, movements)).entries()) {
    const reader = new PartitionReader(link, movements.name, partition, Math.max(0, end - RECORDS_READ_BACK));
    for await (const records of reader.toEnd()) {
      for (const { value } of records) {
        const event = values.read(value);
        if (event instanceof Unreadable) continue;
        if (event.kind === "absence" && event.reason === "retired") present.delete(event.station);
        else if (event.kind === "reading" || event.kind === "absence") present.add(event.station);
      }
    }
  }
  return present;
}
