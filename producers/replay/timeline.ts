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

/** The facts in the order of the rows. The order never changes a result, so this is enough when nobody is watching. */
export async function* asRead(sources: readonly InputFile[], intake: Intake): Timeline {
  const whole = weightOf(sources) || 1;
  let done = 0;
  for (const source of sources) {
    for await (const { rows, progress, warning } of source.rows()) {
      if (warning) intake.warn(warning);
      yield { facts: intake.take(rows, source.name), progress: (done + progress * source.weightBytes) / whole };
    }
    done += source.weightBytes;
  }
}

/**
 * The facts in event-time order. EMT's trip files are read one after another, in the given order. So are the files of
 * stock, and the two sequences are merged by time.
 */
export async function* inOrder(sources: readonly InputFile[], intake: Intake, mostHeld?: number): Timeline {
  const lanes = (["trips", "stock"] as const)
    .map((kind) => sources.filter(({ holds }) => holds === kind))
    .filter((lane) => lane.length > 0)
    .map((lane) => ({
      hours: isTangled(lane) ? sorted(lane, intake, mostHeld) : sequenced(asRead(lane, intake), mostHeld),
      progress: 0,
    }));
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

/** After each file, yields the hours that no later file has. So for a year in twelve files, only a month is held. */
async function* sorted(
  lane: readonly InputFile[],
  intake: Intake,
  mostHeld?: number,
): AsyncGenerator<Hour & Step, undefined> {
  const { Sorter } = await import("./sorter.ts");
  const sorter = new Sorter(mostHeld);
  const whole = weightOf(lane) || 1;
  let [done, out, progress] = [0, 0, 0];
  try {
    for (const [i, source] of lane.entries()) {
      for await (const { facts } of asRead([source], intake)) await sorter.add(facts);
      done += source.weightBytes;
      const toComeMs = lane
        .slice(i + 1)
        .reduce((least, { survey }) => Math.min(least, survey?.starts.firstMs ?? -Infinity), Infinity);
      // A survey reads local times as UTC, so its times are wrong by less than a day.
      for await (const hour of sorter.takeBefore(Math.floor((toComeMs - DAY_MS) / HOUR_MS))) {
        out += hour.facts.length;
        progress = Math.max(progress, ((done / whole) * out) / (out + sorter.held));
        yield { ...hour, progress };
      }
    }
  } finally {
    await sorter.close();
  }
}

async function* sequenced(steps: Timeline, mostHeld?: number): AsyncGenerator<Hour & Step, undefined> {
  const sequencer = new Sequencer(mostHeld);
  let out = 0;
  // The progress of reading is ahead by the facts that are still in the buffer, so it is scaled down.
  const stepOf = (hour: Hour, read: number) => {
    out += hour.facts.length;
    return { ...hour, progress: (read * out) / (out + sequencer.held) };
  };
  for await (const { facts, progress } of steps) {
    const released: Hour[] = [];
    for (let row = 0; row < facts.length; row++) sequencer.add(facts, row, released);
    for (const hour of released) yield stepOf(hour, progress);
  }
  for (const hour of sequencer.drain()) yield stepOf(hour, 1);
}
