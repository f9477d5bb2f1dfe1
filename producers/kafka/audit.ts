import type { Log } from "../../common/log.ts";
import { counted } from "../../common/safe-text.ts";
import { Coverage } from "../../control/proof/coverage.ts";
import { logDamage, logSurplus, placeOf, readBack, readOn } from "../../control/proof/mends.ts";
import { freshIn, movementSpans } from "../../control/proof/span.ts";
import type { DamagedBatch } from "../../kafka/damage.ts";
import type { Link } from "../../kafka/link.ts";
import { LostTail, type Mark, partitionsOf } from "../../kafka/offsets.ts";
import type { Topic } from "../../kafka/outbox.ts";
import { type PartitionLog, partitionLog } from "../../kafka/partition-log.ts";
import type { FencedWriter } from "./fenced-writer.ts";

export interface AuditedStream {
  readonly id: string;
  /** By partition, the offset before which there is no need to look. */
  readonly from: readonly number[];
  /** Whether it is a watcher's. Only its newest facts are looked for, and they are read again and again. */
  readonly isEndless?: boolean;
}

/** The facts that a partition holds, with the offset up to which it was read, and the last batch read. */
export type Held = Coverage & { readonly readTo: number; readonly mark: Mark | null };

/** Audits every partition. With no writer, an audit stops at an open transaction. */
export function auditAll(
  link: Link,
  topic: Topic,
  stream: AuditedStream,
  writer: FencedWriter | null,
): Promise<Held[]> {
  const auditOne = (partition: number) => {
    const movements = partitionLog(link, topic.name, partition);
    return audit(movements, {
      replay: stream.id,
      from: stream.from[partition] ?? 0,
      isEndless: stream.isEndless,
      unblock: writer && (() => writer.writeMarker(movements)),
      log: link.client.log,
    });
  };
  return Promise.all(partitionsOf(topic).map(auditOne));
}

interface AuditOptions extends Pick<AuditedStream, "isEndless"> {
  readonly replay: string;
  /** No record of the replay is before this offset, unless the partition has lost its newest records since then. */
  readonly from: number;
  /** Ends an open transaction that blocks readers. If this is null, the audit stops at that transaction. */
  readonly unblock: (() => Promise<void>) | null;
  readonly log: Log;
}

/** Reads a partition of the movements as a processor would, and tells which of a stream's facts it holds. */
export async function audit(movements: PartitionLog, options: AuditOptions): Promise<Held> {
  const start = await movements.start();
  const from = Math.max(start, Math.min(options.from, await movements.end("committed")));
  try {
    const found = await read(movements, { ...options, from });
    // If the partition lost its newest records, offsets are reused, and the replay's first spans may be before `from`.
    const lacksFirst = !options.isEndless && found.gaps(options.replay)[0]?.[0] === 0;
    return lacksFirst && from > start ? await read(movements, { ...options, from: start }) : found;
  } catch (error) {
    if (!(error instanceof LostTail)) throw error;
    return audit(movements, options);
  }
}

async function read(movements: PartitionLog, { replay, from, isEndless, unblock, log }: AuditOptions): Promise<Held> {
  const coverage = new Coverage(placeOf(movements));
  const reader = movements.reader(from, null);
  const spans = movementSpans();
  let repeats = 0;
  // An endless stream would meet the same fault at each reading, so only the gap that a fault leaves is logged.
  const onDamage = (damage: DamagedBatch) => isEndless || logDamage(log, damage);
  const readSome = async (waitMs: number) => {
    for (const records of await readOn(reader, onDamage, unblock ? waitMs : 0)) {
      for (const record of records) {
        const span = spans.add(record);
        if (span === null || span === "unsealed" || span.seal.replay !== replay) continue;
        const fresh = freshIn(span, coverage);
        repeats += span.records.length - fresh.records.length;
        coverage.add(fresh.part);
      }
    }
    return !coverage.isProven(replay) && (unblock !== null || reader.position < reader.end);
  };
  await readBack(movements, reader, readSome, async () => unblock?.());
  if (unblock && !isEndless) logSurplus(log, movements, repeats > 0 ? counted(repeats, "record") : null, spans.dropped);
  return Object.assign(coverage, { readTo: reader.position, mark: reader.mark });
}
