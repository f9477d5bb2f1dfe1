import { sum } from "../common/collections.ts";
import { type AlertLevels, DEFAULT_LEVELS } from "../domain/alert.ts";
import { Calendar, dateText, HOUR_MS } from "../domain/calendar.ts";
import { describeFilters } from "../domain/filters.ts";
import { DAY_FROM_HOUR } from "../domain/trip.ts";
import { groupMembers } from "../kafka/admin.ts";
import type { Link } from "../kafka/link.ts";
import { endOffsets } from "../kafka/offsets.ts";
import type { ReplayRecord } from "../schemas/control.ts";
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
  /** The names of its windows, such as `60m-5m`. Null until the first processor has fixed them. */
  readonly windows: readonly string[] | null;
  /** The newest replay has ended and is processed on every partition, and no other record is waiting. */
  readonly done: boolean;
  readonly replays: readonly {
    readonly id: string;
    readonly files: string[];
    /** Its first and last local date, and its trips before any filter. Each is null while it is not known. */
    readonly from: string | null;
    readonly to: string | null;
    readonly trips: number | null;
    readonly readings: number | null;
    /** The files of the replays whose place it takes. */
    readonly replaces: string[];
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
  const records = await input.control.replays();
  const newest = standing.replays.at(-1);
  const { levels, stations } = await savedChoices((pipeline ?? input).control);
  return {
    name,
    input: input.name,
    levels: { ...DEFAULT_LEVELS, ...levels },
    stations: stations?.files ?? [],
    filters: pipeline && describeFilters(pipeline.settings.filters, pipeline.settings.system),
    windows: pipeline && (pipeline.settings.windows ?? []),
    done: isThrough(newest) && newest?.record.ended === true && partitions.every(({ lag }) => lag === 0),
    replays: standing.replays.map(({ record, proof, missing }) => ({
      id: record.id,
      files: filesOf(record),
      ...summaryOf(record, calendar),
      replaces: records.filter(({ id }) => record.replaces.includes(id)).flatMap(filesOf),
      records: record.published,
      ended: record.ended,
      proof,
      missing,
    })),
    partitions,
  };
}

const filesOf = ({ files }: ReplayRecord) => files.map(({ name }) => name);

/** An earlier release recorded only the hours of a replay's trips. */
function summaryOf({ dates, hours }: ReplayRecord, calendar: Calendar) {
  const all =
    dates?.map(({ day, coversTrips, coversReadings }) => ({ day, isDay: coversTrips || coversReadings })) ??
    hours.map((hour) => calendar.at(hour * HOUR_MS)).map(({ day, hour }) => ({ day, isDay: hour >= DAY_FROM_HOUR }));
  const days = (all.some(({ isDay }) => isDay) ? all.filter(({ isDay }) => isDay) : all)
    .map(({ day }) => dateText(day))
    .sort();
  return {
    from: days[0] ?? null,
    to: days.at(-1) ?? null,
    trips: dates && sum(dates, ({ trips }) => trips),
    readings: dates && sum(dates, ({ readings }) => readings),
  };
}

async function unprocessed({ link, control, movements }: PipelineInput): Promise<Standing> {
  return {
    replays: (await control.replays()).map((record) => ({ record, proof: "pending", missing: [] })),
    partitions: (await endOffsets(link, movements)).map((end) => ({ checkpoint: BEGINNING, isLost: false, end })),
  };
}
