/** Takes over from a processor of format 1, which left windows open between its commits, and reads old movements. */

import { damaged } from "../control/guard.ts";
import { FORMAT_1, format1End } from "../control/old-formats.ts";
import { UNSEALED } from "../control/proof/coverage.ts";
import { placeOf } from "../control/proof/mends.ts";
import type { PaneSpans } from "../control/proof/pane-spans.ts";
import { movementSpans } from "../control/proof/span.ts";
import type { Checkpoint } from "../control/standing.ts";
import { EARLIEST_MS, LATEST_MS } from "../domain/calendar.ts";
import type { StreamEvent } from "../domain/event.ts";
import type { KafkaRecord } from "../kafka/batch-reader.ts";
import type { LogReader, PartitionLog } from "../kafka/partition-reader.ts";
import { type ReplayRecord, unsealedIn } from "../schemas/control.ts";
import type { Processor } from "./processor.ts";
import type { Decode } from "./span-counter.ts";

/** A checkpoint of format 1 has no mark. It is valid if the panes end with the tick that it names. */
export function isValidFormat1({ resume, readTo, panes }: Checkpoint, { coverage, streamMs }: PaneSpans): boolean {
  return resume > 0 && format1End(coverage) > 0 && format1End(coverage) <= readTo && streamMs === panes.streamMs;
}

/** The movements before this offset may be those of a replay of format 1, which cannot be sent again. */
export function unsealedEnd(replays: readonly ReplayRecord[], partition: number): number {
  if (!replays.some(unsealedIn)) return 0;
  return Math.min(...replays.map(({ starts }) => starts?.[partition] ?? Infinity));
}

/**
 * Gives the processor the windows that format 1 left open, and moves the reader past their movements. The panes that
 * those cause are dropped: the same records always cause the same panes, so the topic has them. Returns the offset up
 * to which the next span must say that it counts, or 0 if a span has done so or no window was open.
 */
export async function reopenWindows(
  processor: Processor,
  { coverage }: PaneSpans,
  { log, reader, decode }: { log: PartitionLog; reader: LogReader; decode: Decode },
): Promise<number> {
  const { reach: end = 0, reachMs = null } = coverage.part(FORMAT_1) ?? {};
  if (reader.position >= end || coverage.has(UNSEALED, 0)) return 0;
  const spans = movementSpans();
  while (reader.position < Math.min(end, await log.end("committed"))) {
    const records = (await reader.nextBatches()).flatMap((batch) => [...batch]).filter(({ offset }) => offset < end);
    if (records.some((record) => spans.add(record) !== "unsealed")) break;
    const events = await decode(records);
    for (const event of events) processor.handle(event);
    const last = records.at(-1)?.offset === end - 1 ? events.at(-1) : undefined;
    const isSame = last?.kind === "tick" ? last.streamMs === (reachMs ?? last.streamMs) : last?.kind === "rejection";
    if (!isSame) continue;
    reader.position = end;
    return end;
  }
  throw damaged(`Up to offset ${end}, ${placeOf(log)}, no longer holds what an earlier release counted`);
}

/** Format 2 gave a station's description its time in a header. One that holds no possible time is ignored. */
export function withHeaderTime(event: StreamEvent, record: Pick<KafkaRecord, "header">): StreamEvent {
  if (event.kind !== "station") return event;
  const timeMs = Number.parseInt(record.header("bicistream-event-ms")?.toString() ?? "", 10);
  return timeMs >= EARLIEST_MS && timeMs <= LATEST_MS ? { ...event, timeMs } : event;
}
