/** All the saved GBFS files of an input are one source, since a poll means something only after the polls before it. */

import { counted } from "../../../common/safe-text.ts";
import type { Calendar } from "../../../domain/calendar.ts";
import { BicistreamError } from "../../../domain/errors.ts";
import type { Place } from "../../../domain/station.ts";
import { type System, UNNAMED_FEED_ID } from "../../../domain/system.ts";
import type { Warning } from "../../../domain/warning.ts";
import { timeZoneAt } from "../../time-zone.ts";
import { headOf } from "../containers/content.ts";
import type { InputFile, RowBatch } from "../source.ts";
import { type Cut, cutOff } from "../text/records.ts";
import { type FeedFile, PollReader } from "./poll-reader.ts";

export function sourceOf(files: readonly FeedFile[], calendar: Calendar, nowMs: number): InputFile {
  checkOneSystem(files);
  const ordered = inReadingOrder(files);
  const weightBytes = files.reduce((sum, { content }) => sum + content.weightBytes, 0);

  async function* rows(): AsyncGenerator<RowBatch> {
    const reader = new PollReader(calendar, nowMs);
    const cuts: Warning[] = [];
    Object.assign(reader, { cutOff: (cut: Cut) => cuts.push(cutOff(reader.file, cut)) });
    let doneBytes = 0;
    for (const { content, records } of ordered) {
      reader.file = content.name;
      for await (const share of records(reader)) {
        const rows = reader.drain();
        if (rows.length > 0)
          yield { rows, progress: Math.min(0.999, (doneBytes + share * content.weightBytes) / weightBytes) };
      }
      doneBytes += content.weightBytes;
    }
    for (const warning of cuts) yield { rows: [], progress: 0.999, warning };
    yield { rows: reader.end(), progress: 1 };
  }
  async function* bytes(): AsyncGenerator<Buffer> {
    for (const { content } of ordered) yield* content.bytes();
  }
  async function confirm(): Promise<void> {
    for (const { content } of ordered) await headOf(content, 1);
  }
  const [first = "", ...others] = ordered.map(({ content }) => content.name);
  const name = others.length === 0 ? first : `${first} and ${counted(others.length, "more GBFS file")}`;
  return {
    name,
    holds: "stock",
    ids: "feed",
    hourlyStarts: false,
    simulated: false,
    firstTripId: null,
    weightBytes,
    bytes,
    confirm,
    rows,
  };
}

/**
 * Sorts the files by time. The earliest `vehicle_types` and `station_information` go first, because people often
 * download those files after their polls.
 */
function inReadingOrder(files: readonly FeedFile[]): FeedFile[] {
  const byTime = files.toSorted((a, b) => a.timeMs - b.timeMs);
  const leading = ["vehicle_types", "station_information"].flatMap(
    (name) => byTime.find((file) => file.name === name) ?? [],
  );
  return [...new Set([...leading, ...byTime])];
}

/** Places that are further apart than this cannot belong to one system. */
const MOST_DEGREES_APART = 5;

/** Feeds number their stations from 1, so those of two systems would be mixed up. */
function checkOneSystem(files: readonly FeedFile[]): void {
  const named = files.filter(({ system }) => system?.id);
  const placed = files.filter(({ places }) => places.length > 0);
  const near = (a: Place, b: Place) =>
    Math.hypot(a.latitude - b.latitude, a.longitude - b.longitude) <= MOST_DEGREES_APART;
  const pairs = [
    [named[0], named.find(({ system }) => system?.id !== named[0]?.system?.id)],
    [placed[0], placed.find(({ places }) => !places.some((a) => placed[0]?.places.some((b) => near(a, b))))],
  ];
  for (const [one, other] of pairs) {
    if (!one || !other) continue;
    const problem = `${one.content.name} and ${other.content.name} belong to two systems.`;
    const message = `${problem} Give the polls of only one system, or leave the other out with --skip.`;
    throw new BicistreamError("INPUT_UNREADABLE", message);
  }
}

/** What the files say about their system. The time zone is null when they hold neither a zone nor a place. */
export async function systemOf(
  files: readonly FeedFile[],
): Promise<Omit<System, "timeZone"> & { timeZone: string | null }> {
  const told = files.findLast(({ system }) => system)?.system;
  const places = files.find(({ places }) => places.length > 0)?.places;
  return {
    id: told?.id ?? UNNAMED_FEED_ID,
    name: told?.name ?? "a GBFS feed",
    timeZone: told?.timeZone ?? (places && (await timeZoneAt(places))) ?? null,
    credit: told?.credit ?? null,
    licence: told?.licence ?? null,
  };
}
