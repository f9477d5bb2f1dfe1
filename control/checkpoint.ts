import { createHash } from "node:crypto";
import { BicistreamError } from "../domain/errors.ts";
import type { Mark } from "../kafka/marks.ts";
import { type Committed, committedOffsets } from "../kafka/offsets.ts";
import { FORMAT } from "../schemas/control.ts";
import type { ControlLog } from "./control-log.ts";
import { processGroup } from "./names.ts";
import { convertedPlace } from "./old-formats.ts";
import type { PipelineInput } from "./pipeline.ts";
import { PANES_START, type PanePlace } from "./proof/pane-spans.ts";

/**
 * What a processor has proven about one partition: every valid movement before `resume` is counted in `panes`, and the
 * processor has read those panes back. A checkpoint only saves the time of reading both topics from their start. It is
 * invalid once either topic has lost the batch that its mark names.
 *
 * It is stored as the group's committed offset. The offset is `resume`, and the other fields are in its metadata.
 */
export interface Checkpoint {
  /** Where a new owner starts reading the movements. */
  readonly resume: number;
  /** How far the movements were read. It is past `resume` while a span waits for its seal. */
  readonly readTo: number;
  /** The last batch of movements read. Format 1 has no mark, and its `resume` is where its oldest open window began. */
  readonly mark: Mark | null;
  readonly panes: PanePlace;
  /** The last request from a sink that the processor has answered, by reading all the panes again. */
  readonly request: string | null;
}

export const BEGINNING: Checkpoint = { resume: 0, readTo: 0, mark: null, panes: PANES_START, request: null };

/** Brokers accept 4,096 characters of metadata, so a longer list of replays is kept in the control topic. */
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

/** An offset without our metadata, such as one that a tool has set, gives `BEGINNING`. Starting over is always safe. */
export async function toCheckpoint(committed: Committed | undefined, control: Lists): Promise<Checkpoint> {
  if (!committed?.metadata.startsWith('{"format":')) return BEGINNING;
  const { format, list, readTo, mark, panes, request, emitted, streamMs } = JSON.parse(committed.metadata) as Stored;
  if (format > FORMAT) {
    throw new BicistreamError("PIPELINE_MISMATCH", "A newer bicistream has processed this pipeline; upgrade this one.");
  }
  if (format === 1)
    return { ...BEGINNING, resume: committed.offset, readTo: emitted, panes: { ...PANES_START, streamMs } };
  const proven = list === undefined ? panes.coverage.proven : await findList(control, list);
  return proven
    ? { resume: committed.offset, readTo, mark, panes: withProven(convertedPlace(panes), proven), request }
    : BEGINNING;
}

/** The checkpoint of each partition, for the pipeline that this control topic belongs to. */
export async function checkpointsOf({ link, movements }: PipelineInput, control: ControlLog): Promise<Checkpoint[]> {
  const offsets = await committedOffsets(link, processGroup(control.name), movements);
  return Promise.all(offsets.map((committed) => toCheckpoint(committed, control)));
}
