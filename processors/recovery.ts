/** Decides where a partition's new owner resumes. */

import type { Log } from "../common/log.ts";
import { BEGINNING, type Checkpoint } from "../control/checkpoint.ts";
import { UNSEALED } from "../control/proof/coverage.ts";
import { logMend, placeOf } from "../control/proof/mends.ts";
import type { PaneSpans } from "../control/proof/pane-spans.ts";
import type { Mark } from "../kafka/marks.ts";
import type { PartitionLog } from "../kafka/partition-log.ts";

interface Topics {
  readonly movements: PartitionLog;
  readonly panes: PartitionLog;
  request(): string | null;
}

const fromTheStart = (checkpoint: Checkpoint): Checkpoint => ({ ...checkpoint, resume: 0, readTo: 0, mark: null });

/**
 * Returns the part of the checkpoint that is still valid. If a sink has asked for a check, or the panes topic has lost
 * records, both topics are read from the start. If only movements were lost, only that topic is.
 */
export async function stillValid(checkpoint: Checkpoint, topics: Topics, log: Log): Promise<Checkpoint> {
  const holds = async (partition: PartitionLog, mark: Mark | null) => {
    if (await partition.holds(mark)) return true;
    logMend(log, "lost tail", partition, "the record that the checkpoint points to is gone; reading from the start.");
    return false;
  };
  const request = topics.request() ?? checkpoint.request;
  if (request !== checkpoint.request || !(await holds(topics.panes, checkpoint.panes.mark)))
    return { ...BEGINNING, request };
  if (await holds(topics.movements, checkpoint.mark)) return checkpoint;
  const reach = checkpoint.panes.coverage.parts.find(({ stream }) => stream === UNSEALED)?.reach ?? 0;
  if (reach > 0) {
    log.warn(
      `Before offset ${reach} of ${placeOf(topics.movements)}, records that belong to no replay count as done. ` +
        "If another producer's movements have been given those offsets again, they are not counted.",
    );
  }
  return fromTheStart(checkpoint);
}

/** Decides from which offset to read the movements. Call it after the panes have been read. */
export async function withResume(
  checkpoint: Checkpoint,
  sent: PaneSpans,
  movements: PartitionLog,
): Promise<Checkpoint> {
  const { resume, readTo, mark, panes } = checkpoint;
  if (mark !== null) return checkpoint;
  // A format 1 checkpoint is valid if the panes end with the tick that the checkpoint names.
  const isFormat1 = resume > 0 && sent.format1To > 0 && sent.format1To <= readTo && sent.streamMs === panes.streamMs;
  if (isFormat1) return checkpoint;
  // Movements that retention has dropped are not needed if the panes show that they were counted.
  const isCounted = !sent.coverage.isEmpty && sent.coverage.gaps(UNSEALED).length === 0;
  return { ...fromTheStart(checkpoint), resume: isCounted ? await movements.start() : 0 };
}
