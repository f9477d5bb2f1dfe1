import type { Log } from "../../common/log.ts";
import { counted } from "../../common/safe-text.ts";
import { Coverage } from "../../control/proof/coverage.ts";
import { logSurplus, placeOf } from "../../control/proof/mends.ts";
import { freshIn, movementSpans } from "../../control/proof/movement-spans.ts";
import { logDamage, readBack, readOn } from "../../control/proof/reading.ts";
import { LostTail } from "../../kafka/marks.ts";
import type { PartitionLog } from "../../kafka/partition-log.ts";

export interface AuditOptions {
  readonly replay: string;
  /** No record of the replay is before this offset, unless the partition has lost its newest records since then. */
  readonly from: number;
  /** The number of the first fact to look for. Set it if earlier facts may be before `from`. */
  readonly first?: number;
  /** Ends an open transaction that blocks readers. If this is null, the audit stops at that transaction. */
  readonly unblock: (() => Promise<void>) | null;
  readonly log: Log;
}

/** Reads a partition of the movements as a processor would, and tells which of a replay's facts it holds. */
export async function audit(movements: PartitionLog, options: AuditOptions): Promise<Coverage> {
  const start = await movements.start();
  const from = Math.max(start, Math.min(options.from, await movements.end("committed")));
  try {
    const found = await read(movements, { ...options, from });
    // If the partition lost its newest records, offsets are reused, and the replay's first spans may be before `from`.
    const lacksFirst = !options.first && found.gaps(options.replay)[0]?.[0] === 0;
    return lacksFirst && from > start ? await read(movements, { ...options, from: start }) : found;
  } catch (error) {
    if (!(error instanceof LostTail)) throw error;
    return audit(movements, options);
  }
}

async function read(movements: PartitionLog, { replay, from, unblock, log }: AuditOptions): Promise<Coverage> {
  const coverage = new Coverage(placeOf(movements));
  const reader = movements.reader(from, null);
  const spans = movementSpans();
  let repeats = 0;
  const readSome = async (waitMs: number) => {
    for (const records of await readOn(reader, (damage) => logDamage(log, damage), unblock ? waitMs : 0)) {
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
  if (unblock) logSurplus(log, movements, repeats > 0 ? counted(repeats, "record") : null, spans.dropped);
  return coverage;
}
