/** The processors' access to a real cluster. */
import { toCheckpoint, toCommitted } from "../control/checkpoint.ts";
import { processGroup, processTransactionalId } from "../control/names.ts";
import type { Pipeline } from "../control/pipeline.ts";
import { Link } from "../kafka/link.ts";
import type { Membership } from "../kafka/membership.ts";
import { committedOffsets } from "../kafka/offsets.ts";
import { partitionLog } from "../kafka/partition-log.ts";
import { fence } from "../kafka/transaction.ts";
import type { PartitionAccess } from "./partition-task.ts";

export interface Ownership {
  readonly partition: number;
  readonly membership: Membership;
  /** This link stays open a little after the partition is revoked, so that a commit can finish. */
  readonly writing: Link;
  readonly revoked: AbortSignal;
  readonly request: () => string | null;
}

export function partitionAccess(pipeline: Pipeline, ownership: Ownership): PartitionAccess {
  const { name, input, control, panes } = pipeline;
  const { partition, membership, writing, revoked, request } = ownership;
  const reading = new Link(writing.client, revoked);
  const group = processGroup(name);
  return {
    movements: partitionLog(reading, input.movements.name, partition),
    panes: partitionLog(writing, panes.name, partition),
    confirmOwnership: () => membership.confirmed(revoked),
    fence: () => fence(writing, processTransactionalId(name, partition)),
    checkpoint: async () => toCheckpoint((await committedOffsets(reading, group, input.movements))[partition], control),
    sendCheckpoint: async (transaction, checkpoint) =>
      transaction.sendOffset(group, input.movements.name, await toCommitted(partition, checkpoint, control)),
    request,
    schemas: () => input.control.schemas(),
  };
}
