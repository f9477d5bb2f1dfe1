import { BicistreamError } from "../domain/errors.ts";
import type { Link } from "../kafka/link.ts";
import { type Committed, committedOffsets } from "../kafka/offsets.ts";
import type { Topic } from "../kafka/outbox.ts";
import { FORMAT } from "../schemas/control.ts";
import { processGroup } from "./names.ts";

/** Where a partition's processing stands. It is the group's committed offset, with the rest in its metadata. */
export interface Checkpoint {
  /** The first record of the oldest open window: where a new owner starts reading. */
  readonly resume: number;
  /** The record after the last one handled. Whatever earlier records cause is out already. */
  readonly emitted: number;
  /** Of the last tick. */
  readonly streamMs: number | null;
  /** The replay that the last tick ended, if it did. */
  readonly ended: string | null;
}

const BEGINNING: Checkpoint = { resume: 0, emitted: 0, streamMs: null, ended: null };

export function toCommitted(partition: number, { resume, ...rest }: Checkpoint): Committed {
  return { partition, offset: resume, metadata: JSON.stringify({ format: FORMAT, ...rest }) };
}

/** An offset that a tool has set says nothing of open windows. Starting over is the one safe reading of it. */
export function toCheckpoint(committed: Committed | undefined): Checkpoint {
  if (!committed?.metadata.startsWith('{"format":')) return BEGINNING;
  const { format, emitted, streamMs, ended } = JSON.parse(committed.metadata) as Checkpoint & { format: number };
  if (format > FORMAT) {
    throw new BicistreamError("PIPELINE_MISMATCH", "A newer bicistream has processed this pipeline; upgrade this one.");
  }
  return { resume: committed.offset, emitted, streamMs, ended };
}

/** By partition, for the pipeline of this name. */
export const checkpointsOf = async (link: Link, name: string, movements: Topic): Promise<Checkpoint[]> =>
  (await committedOffsets(link, processGroup(name), movements)).map(toCheckpoint);
