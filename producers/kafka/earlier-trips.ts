/** Compares a replay's trips with those that its pipeline already counts. */

import { entry } from "../../common/collections.ts";
import { counted } from "../../common/safe-text.ts";
import type { PipelineInput } from "../../control/pipeline.ts";
import { type Calendar, datesText, HOUR_MS } from "../../domain/calendar.ts";
import { DEPARTURE, type Facts } from "../../domain/facts.ts";
import type { Trip } from "../../domain/trip.ts";
import { namesOf, type ReplayRecord } from "../../schemas/control.ts";
import { isNameless } from "../input/containers/walk.ts";
import type { InputFile } from "../input/input.ts";
import { contentsOf, sharedDays } from "../replay/contents.ts";
import { datesOf, overlapOf } from "../replay/overlap.ts";
import { FileTrips } from "../replay/parts.ts";
import { Part, type TripTable } from "../replay/trip-table.ts";
import { holdingsOf, readPublished } from "./published.ts";

export interface Newcomer {
  readonly sources: readonly InputFile[];
  readonly calendar: Calendar;
  readonly signal: AbortSignal;
}

/** A replay that holds some of the newcomer's data, with a sentence that says so. */
interface Clash {
  readonly replay: ReplayRecord;
  readonly sentence: string;
}

export async function countedBefore(
  input: PipelineInput,
  replays: readonly ReplayRecord[],
  newcomer: Newcomer,
): Promise<Clash | null> {
  return (await sameTrips(input, replays, newcomer)) ?? rewrittenFile(input, replays, newcomer);
}

/**
 * Finds a file that was corrected in place, which may have moved every trip. A file that is written anew for each hour
 * or day keeps its name too, but shares at most one date with what it held before.
 */
async function rewrittenFile(input: PipelineInput, replays: readonly ReplayRecord[], newcomer: Newcomer) {
  for (const source of newcomer.sources.filter(({ name }) => !isNameless(name))) {
    const namesakes = replays.filter(({ files }) => files.some(({ name }) => name === source.name));
    if (namesakes.length === 0) continue;
    const holdings = await holdingsOf(input, namesakes, newcomer.calendar);
    const { dates } = await contentsOf([source], newcomer);
    for (const replay of namesakes) {
      const days = sharedDays(holdings.get(replay.id)!.dates, dates);
      const sentence = `${source.name} has changed since it was replayed, and holds ${datesText(days)} again.`;
      if (days.size > 1) return { replay, sentence };
    }
  }
  return null;
}

async function sameTrips(
  input: PipelineInput,
  replays: readonly ReplayRecord[],
  { sources, calendar, signal }: Newcomer,
) {
  // A replay's hours are known only once all of it has been sent.
  const isUnknown = ({ sent, ended, published }: ReplayRecord) => !sent && !ended && published > 0;
  if (!replays.some((other) => other.hours.length > 0 || isUnknown(other))) return null;
  const files = sources.filter(({ holds }) => holds === "trips");
  const { table, parts, open } = await FileTrips.read(files, signal);
  const hours = new Set<number>();
  for (let row = 0; row < table.length; row++) hours.add(table.startMs(row, HOUR_MS) / HOUR_MS);
  for (const { startMs } of open) hours.add(Math.floor(startMs / HOUR_MS));
  if (hours.size === 0) return null;

  const found = new Map<ReplayRecord, { rows: number[]; haveRiders: boolean }>();
  const ourRows = table.length;
  const beginnings = new Beginnings(open);
  const near = replays.filter((other) => isUnknown(other) || other.hours.some((hour) => hours.has(hour)));
  await readPublished(input, near, (replay, facts) => {
    for (let row = 0; row < facts.length; row++) {
      if (!hours.has(Math.floor(facts.timeMs[row]! / HOUR_MS))) continue;
      beginnings.addEarlier(replay, facts, row);
      if (facts.kind[row] !== DEPARTURE) continue;
      const own = entry(found, replay, () => ({ rows: [], haveRiders: false }));
      own.rows.push(table.add(facts.tripAt(row, facts.user.at(row))));
      own.haveRiders ||= !facts.user.isNull(row);
    }
  });
  for (const [replay, { rows, haveRiders }] of found) {
    // Only EMT's files give starts to the hour, and those name every trip's rider.
    const earlier = new Part(table, Int32Array.from(rows), haveRiders);
    for (const part of parts) {
      const overlap = overlapOf(earlier, part);
      if (!overlap) continue;
      const trips = `${counted(overlap.trips, "trip")} of ${datesOf(overlap, calendar)}`;
      return {
        replay,
        sentence: `${part.source.name} holds ${trips} that ${input.name} already counts, from ${namesOf(replay)}.`,
      };
    }
  }
  const replay = beginnings.replaySharedWith(table, ourRows);
  if (!replay) return null;
  const trip = `a trip that ${input.name} already counts, from ${namesOf(replay)}, and it is open in one of them`;
  return {
    replay,
    sentence: `These files hold ${trip}. Only the rows of one replay are paired, so give all of the files.`,
  };
}

const keyOf = ({ startMs, origin }: Pick<Trip, "startMs" | "origin">) => `${Math.floor(startMs / 1000)} ${origin}`;

/** Movements have no id, so an open trip is recognised in another replay by its start and origin. */
class Beginnings {
  readonly #ourOpen: Set<string>;
  readonly #earlierOpen = new Map<string, ReplayRecord>();
  #shared: ReplayRecord | undefined;

  constructor(open: FileTrips["open"]) {
    this.#ourOpen = new Set(open.map(keyOf));
  }

  addEarlier(replay: ReplayRecord, facts: Facts, row: number): void {
    if (facts.isMovement(row) && this.#ourOpen.size === 0) return;
    const fact = facts.at(row);
    if (fact.kind === "opening") this.#earlierOpen.set(keyOf(fact.trip), replay);
    if ((fact.kind === "opening" || fact.kind === "departure") && this.#ourOpen.has(keyOf(fact.trip)))
      this.#shared = replay;
  }

  /** An earlier replay that shares a trip with ours, if that is open on either side. The table's first `rows` are ours. */
  replaySharedWith(ended: TripTable, rows: number): ReplayRecord | undefined {
    for (let row = 0; row < rows && this.#earlierOpen.size > 0; row++)
      this.#shared ??= this.#earlierOpen.get(keyOf({ startMs: ended.startMs(row), origin: ended.route(row)[0]! }));
    return this.#shared;
  }
}
