import { DAY_MS, HOUR_MS } from "../../domain/calendar.ts";
import { Facts } from "../../domain/facts.ts";
import type { InputFile } from "../input/input.ts";
import type { Intake, ReadingNotes } from "./intake.ts";
import { type Hour, inTimeOrder, Sequencer } from "./sequencer.ts";

/** Some facts of a replay, and the replay's progress after them, from 0 to 1. */
export interface Step {
  readonly facts: Facts;
  readonly progress: number;
}

export type Timeline = AsyncIterable<Step>;

/** A replay's files while they are being read, in this thread or another. */
export interface FileReading {
  readonly timeline: Timeline;
  /** Set if another thread reads the files. It sends that thread what this thread has found out about them, and returns whether the thread goes on. */
  share?(sources: readonly InputFile[]): boolean;
  /** Call this only after the timeline has ended. */
  notes(): ReadingNotes;
}

const weightOf = (sources: readonly InputFile[]) => sources.reduce((sum, { weightBytes }) => sum + weightBytes, 0);

/** One file's facts, without the trips that are still open. The progress is the file's own. */
export async function* stepsOf(source: InputFile, intake: Intake): Timeline {
  for await (const { rows, progress, warning } of source.rows()) {
    if (warning) intake.warn(warning);
    // A step ends at the first open trip. What `byHour` does next must not depend on where the file's chunks end.
    const cut = intake.hasMetOpenRow ? 0 : rows.findIndex(({ kind }) => kind === "open") + 1;
    if (cut > 0) yield { facts: intake.take(rows.slice(0, cut), source.name), progress };
    yield { facts: intake.take(cut > 0 ? rows.slice(cut) : rows, source.name), progress };
  }
}

/** The facts in the order of the rows. The order never changes a result, so this is enough when nobody is watching. */
export async function* asRead(sources: readonly InputFile[], intake: Intake): Timeline {
  const whole = weightOf(sources) || 1;
  let done = 0;
  for (const source of sources) {
    for await (const { facts, progress } of stepsOf(source, intake))
      yield { facts, progress: (done + progress * source.weightBytes) / whole };
    done += source.weightBytes;
  }
  if (intake.hasOpenTrips) yield { facts: intake.takeOpenTrips(), progress: 1 };
}

/**
 * The facts in event-time order. EMT's trip files are read one after another, in the given order. So are the files of
 * stock, and the two sequences are merged by time.
 */
export async function* inOrder(sources: readonly InputFile[], intake: Intake, mostHeld?: number): Timeline {
  const lanes = (["trips", "stock"] as const)
    .map((kind) => sources.filter(({ holds }) => holds === kind))
    .filter((lane) => lane.length > 0)
    .map((lane) => ({ hours: byHour(lane, intake, mostHeld), progress: 0 }));
  try {
    const heads: ((Hour & Step) | undefined)[] = [];
    for (const { hours } of lanes) heads.push((await hours.next()).value);
    while (heads.some((head) => head)) {
      const hour = Math.min(...heads.map((head) => head?.hour ?? Infinity));
      const parts: Facts[] = [];
      for (const [i, lane] of lanes.entries()) {
        const head = heads[i];
        if (head?.hour !== hour) continue;
        parts.push(head.facts);
        lane.progress = head.progress;
        heads[i] = (await lane.hours.next()).value;
      }
      const facts = parts.length > 1 ? inTimeOrder(Facts.joined(parts), hour) : Facts.joined(parts);
      yield { facts, progress: lanes.reduce((sum, lane) => sum + lane.progress, 0) / lanes.length };
    }
    // A file that begins with stock may hold trips too.
    if (intake.hasOpenTrips) yield { facts: intake.takeOpenTrips(), progress: 1 };
  } finally {
    for (const { hours } of lanes) await hours.return(undefined);
  }
}

/**
 * Whether the tables are shuffled, newest first or overlapping, and so need a full sort. EMT's files have no survey,
 * and always use the bounded buffer.
 */
function isTangled(lane: readonly InputFile[]): boolean {
  const spans = lane.flatMap(({ survey }) => survey?.starts ?? []);
  return !spans.every((span, i) => span.areInOrder && span.firstMs >= (spans[i - 1]?.lastMs ?? 0) - HOUR_MS);
}

/**
 * One lane's facts, hour by hour. They pass through the bounded buffer, unless they need a full sort. That yields, after
 * each file, the hours that no later file has. So for a year in twelve files, only a month is held.
 *
 * A lane also needs the full sort from its first open trip on. That trip plays at its start, and only a later row or the
 * end of the files tells whether it ends.
 */
async function* byHour(
  lane: readonly InputFile[],
  intake: Intake,
  mostHeld?: number,
): AsyncGenerator<Hour & Step, undefined> {
  const newSorter = async () => new (await import("./sorter.ts")).Sorter(mostHeld);
  const isOfTrips = lane[0]?.holds === "trips";
  const sequencer = new Sequencer(mostHeld);
  let sorter = isTangled(lane) ? await newSorter() : null;
  const whole = weightOf(lane) || 1;
  let [done, out, progress] = [0, 0, 0];
  // The progress of reading is ahead by the facts that are still held, so it is scaled down.
  const stepOf = (hour: Hour, read: number) => {
    out += hour.facts.length;
    progress = Math.max(progress, ((read / whole) * out) / (out + (sorter ?? sequencer).held));
    return { ...hour, progress };
  };
  try {
    for (const [i, source] of lane.entries()) {
      for await (const { facts, progress: share } of stepsOf(source, intake)) {
        if (sorter) {
          await sorter.add(facts);
          continue;
        }
        const released: Hour[] = [];
        for (let row = 0; row < facts.length; row++) sequencer.add(facts, row, released);
        for (const hour of released) yield stepOf(hour, done + share * source.weightBytes);
        if (!isOfTrips || !intake.hasMetOpenRow) continue;
        sorter = await newSorter();
        for (const hour of sequencer.drain()) await sorter.add(hour.facts);
      }
      done += source.weightBytes;
      const later = lane.slice(i + 1);
      if (isOfTrips && later.length === 0) await sorter?.add(intake.takeOpenTrips());
      if (!sorter || (isOfTrips && intake.hasOpenTrips)) continue;
      const toComeMs = later.reduce(
        (least, { survey }) => Math.min(least, survey?.starts.firstMs ?? -Infinity),
        Infinity,
      );
      // A survey reads local times as UTC, so its times are wrong by less than a day.
      for await (const hour of sorter.takeBefore(Math.floor((toComeMs - DAY_MS) / HOUR_MS))) yield stepOf(hour, done);
    }
    for (const hour of sequencer.drain()) yield stepOf(hour, whole);
  } finally {
    await sorter?.close();
  }
}
