/** Compares a replay's trips with those that its pipeline already counts. */

import { entry } from "../../common/collections.ts";
import { counted } from "../../common/safe-text.ts";
import type { PipelineInput } from "../../control/pipeline.ts";
import { movementSpans } from "../../control/proof/span.ts";
import { Calendar, HOUR_MS } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { readTopic } from "../../kafka/partition-reader.ts";
import { namesOf, type ReplayRecord } from "../../schemas/control.ts";
import { eventReader } from "../../schemas/events.ts";
import { Unreadable } from "../../schemas/reader.ts";
import type { InputFile } from "../input/input.ts";
import { datesOf, overlapOf } from "../replay/overlap.ts";
import { FileTrips } from "../replay/parts.ts";
import { Part, type TripTable } from "../replay/trip-table.ts";

export interface Newcomer {
  readonly record: ReplayRecord;
  readonly sources: readonly InputFile[];
  /** The pipeline's other replays. */
  readonly others: readonly ReplayRecord[];
  readonly signal: AbortSignal;
}

/** What is published cannot be taken back, so this is called first. */
export async function refuseCountedTrips(input: PipelineInput, newcomer: Newcomer): Promise<void> {
  const { sources, signal } = newcomer;
  // A replay's hours are known only once all of it has been sent.
  const isUnknown = ({ sent, ended, published }: ReplayRecord) => !sent && !ended && published > 0;
  if (!newcomer.others.some((other) => other.hours.length > 0 || isUnknown(other))) return;
  const files = sources.filter(({ holds }) => holds === "trips");
  const { table, parts } = await FileTrips.read(files, signal);
  const hours = new Set<number>();
  for (let row = 0; row < table.length; row++) hours.add(table.startMs(row, HOUR_MS) / HOUR_MS);
  const others = newcomer.others.filter((other) => isUnknown(other) || other.hours.some((hour) => hours.has(hour)));
  if (others.length === 0 || hours.size === 0) return;

  for (const [names, rows] of await countedTrips(input, { ...newcomer, others }, hours, table)) {
    // Only EMT's files give starts to the hour, and those name every trip's rider.
    const earlier = new Part(table, Int32Array.from(rows.all), rows.haveRiders);
    for (const part of parts) {
      const overlap = overlapOf(earlier, part);
      if (!overlap) continue;
      const dates = datesOf(overlap, new Calendar(input.record.timeZone));
      const message =
        `${part.source.name} holds ${counted(overlap.trips, "trip")} of ${dates} that ${input.name} already counts, from ` +
        `${names}. Nothing is published. Replay all the files that you want together, under another --name or after "bicistream reset".`;
      throw new BicistreamError("INPUT_REPLAYED", message);
    }
  }
}

/** Adds the departures of these hours to the table. Returns their rows, by the names of their replay's files. */
async function countedTrips(input: PipelineInput, newcomer: Newcomer, hours: Set<number>, table: TripTable) {
  const { record, others, signal } = newcomer;
  const names = new Map(others.map((other) => [other.id, namesOf(other)]));
  // Format 1 did not say which replay a record belongs to, and so this replay's own may be among them.
  const isOld = ({ starts, unsealed, published }: ReplayRecord) => (starts ? unsealed : published) > 0;
  const oldNames = isOld(record) ? "" : others.filter(isOld).map(namesOf).join(", ");
  const found = new Map<string, { all: number[]; haveRiders: boolean }>();
  const spans = new Map<number, ReturnType<typeof movementSpans>>();
  const events = eventReader();
  await readTopic(input.link.client, input.movements, { follow: false, signal }, async (records, partition) => {
    for (const stored of records) {
      const span = entry(spans, partition, movementSpans).add(stored);
      const from = span === "unsealed" ? oldNames : span && names.get(span.seal.replay);
      if (!span || !from) continue;
      for (const event of await events.readAll(span === "unsealed" ? [stored] : span.records, () =>
        input.control.schemas(),
      )) {
        if (event instanceof Unreadable || event.kind !== "departure") continue;
        if (!hours.has(Math.floor(event.trip.startMs / HOUR_MS))) continue;
        const rows = entry(found, from, () => ({ all: [], haveRiders: false }));
        rows.all.push(table.add(event.trip));
        rows.haveRiders ||= event.trip.user !== null;
      }
    }
  });
  return found;
}
