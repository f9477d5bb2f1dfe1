import { createHash } from "node:crypto";
import { BicistreamError } from "../domain/errors.ts";
import { type Committed, committedOffsets, type Mark } from "../kafka/offsets.ts";
import { FORMAT, type ProvenRecord } from "../schemas/control.ts";
import type { ControlLog } from "./control-log.ts";
import { convertedPlace } from "./old-formats.ts";
import { type PipelineInput, processGroup } from "./pipeline.ts";
import type { Part } from "./proof/coverage.ts";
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

/**
 * Brokers accept 4,096 characters of metadata. So a longer list of replays is kept in the control topic, and so are the
 * parts that changed longest ago, of which each earlier backlog of a watcher leaves one.
 */
const MOST_LISTED = { replays: 100, parts: 4 };

type Lists = Pick<ControlLog, "declare" | "declared">;
type List = Pick<ProvenRecord, "replays" | "parts">;
type Stored = Omit<Checkpoint, "resume"> & { format: number; list?: string; emitted: number; streamMs: number | null };

const hashOf = ({ replays, parts }: List) =>
  createHash("sha256")
    .update([...replays, ...parts].join())
    .digest("hex")
    .slice(0, 16);

const findList = async (control: Lists, hash: string) =>
  (await control.declared("proven")).find((list) => hashOf(list) === hash);

export async function toCommitted(partition: number, checkpoint: Checkpoint, control: Lists): Promise<Committed> {
  const { resume, ...rest } = checkpoint;
  const committed = (fields: object) => {
    return { partition, offset: resume, metadata: JSON.stringify({ format: FORMAT, ...rest, ...fields }) };
  };
  const { proven, parts } = rest.panes.coverage;
  if (proven.length <= MOST_LISTED.replays && parts.length <= MOST_LISTED.parts) return committed({});
  const kept = { replays: proven, parts: parts.slice(0, -MOST_LISTED.parts).map((part) => JSON.stringify(part)) };
  const list = hashOf(kept);
  if (!(await findList(control, list))) await control.declare({ kind: "proven", id: String(partition), ...kept });
  return committed({
    list,
    panes: { ...rest.panes, coverage: { proven: [], parts: parts.slice(-MOST_LISTED.parts) } },
  });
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
  const place = convertedPlace(panes);
  const kept = list === undefined ? { replays: place.coverage.proven, parts: [] } : await findList(control, list);
  if (!kept) return BEGINNING;
  const parts = [...kept.parts.map((json): Part => JSON.parse(json)), ...place.coverage.parts];
  return {
    resume: committed.offset,
    readTo,
    mark,
    panes: { ...place, coverage: { proven: kept.replays, parts } },
    request,
  };
}

/** The checkpoint of each partition, for the pipeline that this control topic belongs to. */
export async function checkpointsOf({ link, movements }: PipelineInput, control: ControlLog): Promise<Checkpoint[]> {
  const offsets = await committedOffsets(link, processGroup(control.name), movements);
  return Promise.all(offsets.map((committed) => toCheckpoint(committed, control)));
}
