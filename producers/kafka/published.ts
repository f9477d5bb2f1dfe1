/** Reads earlier replays back from the movements. */
import { entry } from "../../common/collections.ts";
import type { PipelineInput } from "../../control/pipeline.ts";
import { Coverage } from "../../control/proof/coverage.ts";
import { placeOf, readOn } from "../../control/proof/mends.ts";
import { freshIn, movementSpans } from "../../control/proof/span.ts";
import { type Calendar, HOUR_MS } from "../../domain/calendar.ts";
import { Facts } from "../../domain/facts.ts";
import type { KafkaRecord } from "../../kafka/batch-reader.ts";
import { partitionsOf } from "../../kafka/offsets.ts";
import { partitionLog } from "../../kafka/partition-reader.ts";
import { type DateContents, type OffsetRange, type ReplayRecord, unsealedIn } from "../../schemas/control.ts";
import { eventReader, movementReader } from "../../schemas/events.ts";
import { Unreadable } from "../../schemas/reader.ts";
import { Contents } from "../replay/contents.ts";

/** `offsets` is given for facts of format 1, which belong to the replay of the next tick. */
type Visitor = (replay: ReplayRecord, facts: Facts, offsets?: OffsetRange) => void;

/** Visits each fact that the topic still holds of these replays, once. */
export async function readPublished(
  input: PipelineInput,
  replays: readonly ReplayRecord[],
  visit: Visitor,
): Promise<void> {
  const { link, movements, control } = input;
  if (replays.length === 0) return;
  const [events, columns] = [eventReader(), movementReader()];
  events.learn(await control.schemas());
  const factsOf = (records: readonly KafkaRecord[]) => {
    const facts = new Facts(records.length);
    for (const record of records) {
      const event = columns.readInto(facts, record) ? null : events.read(record.value);
      if (event && !(event instanceof Unreadable) && event.kind !== "tick") facts.push(event);
    }
    return facts;
  };
  const byId = new Map(replays.map((replay) => [replay.id, replay]));
  const hasFormat1 = replays.some(unsealedIn);

  for (const partition of partitionsOf(movements)) {
    const log = partitionLog(link, movements.name, partition);
    const first = hasFormat1 ? 0 : Math.min(...replays.map(({ starts }) => starts?.[partition] ?? 0));
    const reader = log.reader(Math.max(first < (await log.end("committed")) ? first : 0, await log.start()), null);
    const [spans, coverage] = [movementSpans(), new Coverage(placeOf(log))];
    let unsealed: KafkaRecord[] = [];
    let from = 0;
    const take = (record: KafkaRecord) => {
      const span = spans.add(record);
      if (span !== "unsealed") {
        const replay = span && byId.get(span.seal.replay);
        if (!span || !replay) return;
        const { records, part } = freshIn(span, coverage);
        coverage.add(part);
        visit(replay, factsOf(records));
      } else if (hasFormat1) {
        unsealed.push(record);
        const tick = record.key === "tick" ? events.read(record.value) : null;
        if (!tick || tick instanceof Unreadable || tick.kind !== "tick") return;
        const replay = byId.get(tick.replay ?? "");
        if (replay) visit(replay, factsOf(unsealed), { partition, from, to: record.offset + 1 });
        unsealed = [];
        from = record.offset + 1;
      }
    };
    do {
      for (const records of await readOn(reader, () => {}, 0)) for (const record of records) take(record);
    } while (reader.position < reader.end && !replays.every(({ id }) => coverage.isProven(id)));
  }
}

/** What a replay holds. */
export interface Holdings {
  readonly dates: readonly DateContents[];
  /**
   * Whether the dates count all that was published. Otherwise retention has dropped some, or the broker has lost it.
   */
  readonly isWhole: boolean;
  /** Its movements of format 1. Null if some are gone, or if another producer's are among them. */
  readonly offsets: readonly OffsetRange[] | null;
}

/** By the replays' ids. The movements are read only for a replay that is unfinished or of an earlier release. */
export async function holdingsOf(input: PipelineInput, replays: readonly ReplayRecord[], calendar: Calendar) {
  const start = () => ({ contents: new Contents(calendar), facts: 0, unsealed: 0, offsets: [] as OffsetRange[] });
  const found = new Map<string, ReturnType<typeof start>>();
  await readPublished(
    input,
    replays.filter(({ dates }) => !dates),
    ({ id }, facts, range) => {
      const own = entry(found, id, start);
      own.contents.add(facts);
      own.facts += facts.length;
      if (!range) return;
      own.unsealed += facts.length;
      const before = own.offsets.at(-1);
      if (before?.partition === range.partition && before.to === range.from)
        own.offsets[own.offsets.length - 1] = { ...before, to: range.to };
      else own.offsets.push(range);
    },
  );

  const holdings = (replay: ReplayRecord): Holdings => {
    if (replay.dates) return { dates: replay.dates, isWhole: true, offsets: [] };
    const { contents, facts, unsealed, offsets } = entry(found, replay.id, start);
    const isWhole = facts >= replay.published;
    for (const hour of isWhole ? [] : replay.hours) contents.cover(hour * HOUR_MS, "coversTrips").trips ||= 1;
    return { dates: contents.dates, isWhole, offsets: unsealed === unsealedIn(replay) ? offsets : null };
  };
  return new Map(replays.map((replay) => [replay.id, holdings(replay)]));
}
