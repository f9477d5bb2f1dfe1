import { Calendar } from "../domain/calendar.ts";
import { groupMembers } from "../kafka/admin.ts";
import type { Link } from "../kafka/link.ts";
import { endOffsets } from "../kafka/offsets.ts";
import { checkpointsOf } from "./checkpoint.ts";
import { processGroup } from "./names.ts";
import { findPipeline, findPipelineInput, noPipeline } from "./open.ts";

export interface PipelineStatus {
  readonly name: string;
  readonly input: string;
  /** The newest replay has ended, and its last tick is through on every partition. */
  readonly done: boolean;
  readonly replays: readonly { readonly files: string[]; readonly records: number; readonly ended: boolean }[];
  readonly partitions: readonly {
    readonly partition: number;
    /** The processor's client id, which tells its host and process. */
    readonly owner: string | null;
    readonly lag: number;
    readonly streamTime: string | null;
  }[];
}

export async function pipelineStatus(link: Link, name: string): Promise<PipelineStatus> {
  const input = (await findPipeline(link, name))?.input ?? (await findPipelineInput(link, name));
  if (!input) throw noPipeline(`pipeline named ${name}`);
  const calendar = new Calendar(input.record.timeZone);
  const checkpoints = await checkpointsOf(link, name, input.movements);
  const ends = await endOffsets(link, input.movements);
  const members = await groupMembers(link.client, processGroup(name));
  const replays = await input.control.replays();
  return {
    name,
    input: input.name,
    done: checkpoints.every(({ ended }) => ended === replays.at(-1)?.id),
    replays: replays.map(({ files, published, ended }) => ({
      files: files.map((file) => file.name),
      records: published,
      ended,
    })),
    partitions: checkpoints.map(({ emitted, streamMs }, partition) => ({
      partition,
      owner: members.find(({ partitions }) => partitions.includes(partition))?.clientId ?? null,
      lag: ends[partition]! - emitted,
      streamTime: streamMs === null ? null : calendar.secondText(streamMs),
    })),
  };
}
