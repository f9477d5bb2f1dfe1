import { type AlertLevels, DEFAULT_LEVELS } from "../domain/alert.ts";
import { Calendar } from "../domain/calendar.ts";
import { describeFilters } from "../domain/filters.ts";
import { groupMembers } from "../kafka/admin.ts";
import type { Link } from "../kafka/link.ts";
import { endOffsets } from "../kafka/offsets.ts";
import { savedChoices } from "./choices.ts";
import { processGroup } from "./names.ts";
import { findPipeline, findPipelineInput, noPipeline } from "./open.ts";
import { type PipelineInput, settledSystem } from "./pipeline.ts";
import { BEGINNING, isThrough, type Proof, type Standing, standingOf } from "./standing.ts";

export interface PipelineStatus {
  readonly name: string;
  readonly input: string;
  readonly levels: AlertLevels;
  /** The names of the files that the station list was read from. */
  readonly stations: readonly string[];
  /** The filters in words. Null until the first processor has fixed them. */
  readonly filters: readonly string[] | null;
  /** The newest replay has ended and is processed on every partition, and no other record is waiting. */
  readonly done: boolean;
  readonly replays: readonly {
    readonly files: string[];
    readonly records: number;
    readonly ended: boolean;
    readonly proof: Proof;
    /** The partition and the period of each part that Kafka has lost, as text. */
    readonly missing: readonly string[];
  }[];
  readonly partitions: readonly {
    readonly partition: number;
    /** The processor's client id, which tells its host and process. */
    readonly owner: string | null;
    readonly lag: number;
    readonly streamTime: string | null;
  }[];
}

export async function pipelineStatus(link: Link, name: string): Promise<PipelineStatus> {
  const pipeline = await findPipeline(link, name);
  const input = pipeline?.input ?? (await findPipelineInput(link, name));
  if (!input) throw noPipeline(`pipeline named ${name}`);
  const calendar = new Calendar(((await settledSystem(input)) ?? input.record).timeZone);
  const standing = await (pipeline ? standingOf(pipeline) : unprocessed(input));
  const members = await groupMembers(link.client, processGroup(name));
  const partitions = standing.partitions.map(({ checkpoint: { readTo, panes }, end }, partition) => ({
    partition,
    owner: members.find(({ partitions }) => partitions.includes(partition))?.clientId ?? null,
    lag: Math.max(0, end - readTo),
    streamTime: panes.streamMs === null ? null : calendar.secondText(panes.streamMs),
  }));
  const newest = standing.replays.at(-1);
  const { levels, stations } = await savedChoices((pipeline ?? input).control);
  return {
    name,
    input: input.name,
    levels: { ...DEFAULT_LEVELS, ...levels },
    stations: stations?.files ?? [],
    filters: pipeline && describeFilters(pipeline.settings.filters, pipeline.settings.system),
    done: isThrough(newest) && newest?.record.ended === true && partitions.every(({ lag }) => lag === 0),
    replays: standing.replays.map(({ record: { files, published, ended }, proof, missing }) => {
      return { files: files.map((file) => file.name), records: published, ended, proof, missing };
    }),
    partitions,
  };
}

async function unprocessed({ link, control, movements }: PipelineInput): Promise<Standing> {
  return {
    replays: (await control.replays()).map((record) => ({ record, proof: "pending", missing: [] })),
    partitions: (await endOffsets(link, movements)).map((end) => ({ checkpoint: BEGINNING, isLost: false, end })),
  };
}
