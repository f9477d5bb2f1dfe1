/** What the processors have proven about each replay. `status`, `--until-done` and `run` all rely on this. */

import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { Calendar } from "../domain/calendar.ts";
import { BicistreamError } from "../domain/errors.ts";
import { type Committed, committedOffsets, endOffsets, type Mark } from "../kafka/offsets.ts";
import { type PartitionLog, partitionLog } from "../kafka/partition-reader.ts";
import { FORMAT, namesOf, type ProvenRecord, type ReplayRecord } from "../schemas/control.ts";
import type { ControlLog } from "./control-log.ts";
import { processGroup } from "./names.ts";
import { convertedPlace } from "./old-formats.ts";
import type { Pipeline, PipelineInput } from "./pipeline.ts";
import { Coverage, type Part, type Range } from "./proof/coverage.ts";
import { periodOf, placeOf } from "./proof/mends.ts";
import { PANES_START, type PanePlace } from "./proof/pane-spans.ts";
import { unreplaced } from "./replacements.ts";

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
async function checkpointsOf({ link, movements }: PipelineInput, control: ControlLog): Promise<Checkpoint[]> {
  const offsets = await committedOffsets(link, processGroup(control.name), movements);
  return Promise.all(offsets.map((committed) => toCheckpoint(committed, control)));
}

export const PROOFS = [
  /** On every partition, the panes count exactly the facts that the replay sent. */
  "proven",
  /** It is processed, but some or all of it was published in format 1, which sealed nothing. */
  "unchecked",
  /** The replay or the processors have more to do. */
  "pending",
  /** It has ended, but the movements no longer hold all of it. */
  "missing",
] as const;

export type Proof = (typeof PROOFS)[number];

export interface ReplayStanding {
  readonly record: ReplayRecord;
  readonly proof: Proof;
  /** The partition and the period of each missing part, as text. */
  readonly missing: readonly string[];
}

export interface Standing {
  /** A replay is left out once its replacement is proven. */
  readonly replays: readonly ReplayStanding[];
  readonly partitions: readonly {
    readonly checkpoint: Checkpoint;
    /**
     * True if the checkpoint's panes are lost, or a sink asked for them to be checked. The processor must start over.
     */
    readonly isLost: boolean;
    /** The end offset of this partition of the movements. */
    readonly end: number;
  }[];
}

export const isThrough = (replay: ReplayStanding | undefined): boolean =>
  replay?.proof === "proven" || replay?.proof === "unchecked";

/** Whether the whole replay was published in format 1. */
export const isUnsealed = ({ ended, starts }: ReplayRecord): boolean => ended && starts === null;

export async function standingOf(pipeline: Pipeline): Promise<Standing> {
  const { link, input } = pipeline;
  // The replays are read before the end offsets. A replay says that it has ended only when all its records can be read,
  // so the records of an ended replay all lie before these ends.
  const records = await input.control.replays();
  const ends = await endOffsets(link, input.movements);
  const requests = await requestsOf(pipeline);
  const standingAt = async (stored: Checkpoint, partition: number) => {
    const movements = partitionLog(link, input.movements.name, partition);
    const panes = partitionLog(link, pipeline.panes.name, partition);
    const checkpoint = await stillValid(stored, { movements, panes, request: requests.get(partition) ?? null });
    return { checkpoint: checkpoint ?? BEGINNING, isLost: !checkpoint, end: ends[partition] ?? 0 };
  };
  const partitions = await Promise.all((await checkpointsOf(input, pipeline.control)).map(standingAt));
  const isProven = ({ id }: ReplayRecord) =>
    partitions.every(({ checkpoint }) => checkpoint.panes.coverage.proven.includes(id));
  return {
    partitions,
    replays: unreplaced(records, isProven).map((record) => replayStanding(pipeline, record, partitions)),
  };
}

/** The last request of a sink for each partition. */
export async function requestsOf({ control }: Pick<Pipeline, "control">): Promise<Map<number, string>> {
  return new Map((await control.declared("request")).map(({ id, nonce }) => [Number(id), nonce]));
}

/**
 * The part of a checkpoint that is still valid. It is null if its panes are lost, or if a sink's `request` for a check
 * is new. Its place in the movements is reset if that topic has lost it. `onLost` hears of each lost record.
 */
export async function stillValid(
  checkpoint: Checkpoint,
  { movements, panes, request }: { movements: PartitionLog; panes: PartitionLog; request: string | null },
  onLost = (_log: PartitionLog) => {},
): Promise<Checkpoint | null> {
  if ((request ?? checkpoint.request) !== checkpoint.request) return null;
  const isHeld = await panes.holds(checkpoint.panes.mark);
  if (isHeld && (await movements.holds(checkpoint.mark))) return checkpoint;
  onLost(isHeld ? movements : panes);
  return isHeld ? { ...checkpoint, resume: 0, readTo: 0, mark: null } : null;
}

function replayStanding({ input }: Pipeline, record: ReplayRecord, partitions: Standing["partitions"]): ReplayStanding {
  const standing = (proof: Proof, missing: string[] = []) => ({ record, proof, missing });
  const isRead = ({ checkpoint, end }: Standing["partitions"][number]) => checkpoint.readTo >= end;
  if (isUnsealed(record)) return standing(partitions.every(isRead) ? "unchecked" : "pending");

  const unproven = [...partitions.entries()].filter(
    ([, { checkpoint }]) => !checkpoint.panes.coverage.proven.includes(record.id),
  );
  if (unproven.length === 0) return standing(record.unsealed > 0 ? "unchecked" : "proven");
  if (!record.ended || !unproven.every(([, partition]) => isRead(partition))) return standing("pending");
  const calendar = new Calendar(input.record.timeZone);
  const missing = unproven.map(([partition, { checkpoint }]) => {
    const place = placeOf({ topic: input.movements.name, partition });
    return `${place}, ${periodOf(lacking(new Coverage(place, checkpoint.panes.coverage), record.id), calendar)}`;
  });
  return standing("missing", missing);
}

/** The gaps in a replay that has ended. If its last span has not been seen, the missing end is one more gap. */
export function lacking(coverage: Coverage, replay: string): Range[] {
  const part = coverage.part(replay);
  const end: Range = [part?.reach ?? 0, Infinity, part?.reachMs ?? null, null];
  return [...coverage.gaps(replay), ...((part?.total ?? null) === null ? [end] : [])];
}

export const missingError = ({ record, missing }: ReplayStanding): BicistreamError =>
  new BicistreamError(
    "PIPELINE_DAMAGED",
    `Kafka has lost records of the replay of ${namesOf(record)} (${missing.join("; ")}), so the results are not ` +
      "complete; replay the same files again, which sends only what is missing.",
  );

/** Throws if Kafka has lost part of a replay. A stage calls this before it reports success. */
export function assertNothingMissing({ replays }: Standing): void {
  const lost = replays.find(({ proof }) => proof === "missing");
  if (lost) throw missingError(lost);
}

const FIRST_POLL_MS = 30;
const LONGEST_POLL_MS = 500;
/** If the replay is started again together with this stage, it needs time to say that it is resending lost records. */
export const MISSING_PATIENCE_MS = 10_000;

/**
 * Resolves when the processors have finished the replay, and also every other record that the movements held when the
 * wait began, such as another producer's. Throws if the replay has ended but stays incomplete.
 */
export async function awaitProcessed(pipeline: Pipeline, id: string, signal: AbortSignal): Promise<Standing> {
  let first: Standing | undefined;
  let missingMs = 0;
  for (let pauseMs = FIRST_POLL_MS; ; pauseMs = Math.min(1.2 * pauseMs, LONGEST_POLL_MS)) {
    const standing = await standingOf(pipeline);
    first ??= standing;
    const ends = first.partitions.map(({ end }) => end);
    const isRead = standing.partitions.every(({ checkpoint, end }, i) => checkpoint.readTo >= Math.min(end, ends[i]!));
    const replay = standing.replays.find(({ record }) => record.id === id);
    if (isRead && isThrough(replay)) return standing;
    missingMs = replay?.proof === "missing" ? missingMs + pauseMs : 0;
    if (replay && missingMs > MISSING_PATIENCE_MS) throw missingError(replay);
    await sleep(pauseMs, undefined, { signal });
  }
}
