/** Where a partition's new owner goes on. */
import { BEGINNING, type Checkpoint } from "../control/checkpoint.ts";
import { UNSEALED } from "../control/proof/coverage.ts";
import { logMend, placeOf } from "../control/proof/mends.ts";
import type { PaneSpans } from "../control/proof/pane-spans.ts";
import type { Log } from "../domain/log.ts";
import type { Mark } from "../kafka/marks.ts";
import type { PartitionLog } from "../kafka/partition-log.ts";

interface Topics {
  readonly movements: PartitionLog;
  readonly panes: PartitionLog;
  request(): string | null;
}

const fromTheStart = (checkpoint: Checkpoint): Checkpoint => ({ ...checkpoint, resume: 0, readTo: 0, mark: null });

/** As much of the checkpoint as the two topics still bear out, and no sink doubts. */
export async function stillValid(checkpoint: Checkpoint, topics: Topics, log: Log): Promise<Checkpoint> {
  const holds = async (partition: PartitionLog, mark: Mark | null) => {
    if (await partition.holds(mark)) return true;
    logMend(log, "lost tail", partition, "what the checkpoint names is gone; reading from the start.");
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

/** Settles where to read the movements from, once it is known what the panes hold. */
export async function withResume(
  checkpoint: Checkpoint,
  sent: PaneSpans,
  movements: PartitionLog,
): Promise<Checkpoint> {
  const { resume, readTo, mark, panes } = checkpoint;
  if (mark !== null) return checkpoint;
  // Format 1's checkpoint is good if the panes end with the tick that it names.
  const isFormat1 = resume > 0 && sent.format1To > 0 && sent.format1To <= readTo && sent.streamMs === panes.streamMs;
  if (isFormat1) return checkpoint;
  // Movements that retention has dropped are not needed if the panes show that they were counted.
  const isCounted = !sent.coverage.isEmpty && sent.coverage.gaps(UNSEALED).length === 0;
  return { ...fromTheStart(checkpoint), resume: isCounted ? await movements.start() : 0 };
}
