import { createHash } from "node:crypto";
import { BicistreamError } from "../domain/errors.ts";
import type { Mark } from "../kafka/marks.ts";
import { type Committed, committedOffsets } from "../kafka/offsets.ts";
import { FORMAT } from "../schemas/control.ts";
import type { ControlLog } from "./control-log.ts";
import { processGroup } from "./names.ts";
import type { PipelineInput } from "./pipeline.ts";
import { PANES_START, type PanePlace } from "./proof/pane-spans.ts";

/**
 * What a processor has proven of one partition: every sound movement before `resume` is counted in `panes`, which it
 * has read back. It only saves reading both topics from their start, and is void once either has lost its mark.
 * It is the group's committed offset, with the rest in its metadata.
 */
export interface Checkpoint {
  /** Where a new owner starts reading the movements. */
  readonly resume: number;
  /** How far they were read. It is past `resume` while a span waits for its seal. */
  readonly readTo: number;
  /** Of the movements. Format 1 has none, and its `resume` is where its oldest open window began. */
  readonly mark: Mark | null;
  readonly panes: PanePlace;
  /** The last request of a sink that was answered by reading all the panes again. */
  readonly request: string | null;
}

export const BEGINNING: Checkpoint = { resume: 0, readTo: 0, mark: null, panes: PANES_START, request: null };

/** Brokers take 4,096 characters of metadata, so a longer list of replays is kept in the control topic. */
const MOST_LISTED = 100;

type Lists = Pick<ControlLog, "declare" | "declared">;
type Stored = Omit<Checkpoint, "resume"> & { format: number; list?: string; emitted: number; streamMs: number | null };

const hashOf = (replays: readonly string[]) => createHash("sha256").update(replays.join()).digest("hex").slice(0, 16);

const withProven = (panes: PanePlace, proven: readonly string[]) => ({
  ...panes,
  coverage: { ...panes.coverage, proven },
});

const findList = async (control: Lists, hash: string) =>
  (await control.declared("proven")).find(({ replays }) => hashOf(replays) === hash)?.replays;

export async function toCommitted(partition: number, checkpoint: Checkpoint, control: Lists): Promise<Committed> {
  const { resume, ...rest } = checkpoint;
  const committed = (fields: object) => {
    return { partition, offset: resume, metadata: JSON.stringify({ format: FORMAT, ...rest, ...fields }) };
  };
  const replays = rest.panes.coverage.proven;
  if (replays.length <= MOST_LISTED) return committed({});
  const list = hashOf(replays);
  if (!(await findList(control, list))) await control.declare({ kind: "proven", id: String(partition), replays });
  return committed({ list, panes: withProven(rest.panes, []) });
}

/** Starting over is always safe. It is the one reading of an offset that a tool has set. */
export async function toCheckpoint(committed: Committed | undefined, control: Lists): Promise<Checkpoint> {
  if (!committed?.metadata.startsWith('{"format":')) return BEGINNING;
  const { format, list, readTo, mark, panes, request, emitted, streamMs } = JSON.parse(committed.metadata) as Stored;
  if (format > FORMAT) {
    throw new BicistreamError("PIPELINE_MISMATCH", "A newer bicistream has processed this pipeline; upgrade this one.");
  }
  if (format === 1)
    return { ...BEGINNING, resume: committed.offset, readTo: emitted, panes: { ...PANES_START, streamMs } };
  const proven = list === undefined ? panes.coverage.proven : await findList(control, list);
  return proven ? { resume: committed.offset, readTo, mark, panes: withProven(panes, proven), request } : BEGINNING;
}

/** By partition, for the pipeline that this control topic belongs to. */
export async function checkpointsOf({ link, movements }: PipelineInput, control: ControlLog): Promise<Checkpoint[]> {
  const offsets = await committedOffsets(link, processGroup(control.name), movements);
  return Promise.all(offsets.map((committed) => toCheckpoint(committed, control)));
}
