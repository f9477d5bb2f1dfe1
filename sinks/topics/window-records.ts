import { dateText } from "../../domain/calendar.ts";
import { partitionsOf } from "../../kafka/offsets.ts";
import type { Topic } from "../../kafka/outbox.ts";
import { WATERMARK_KEY, type WindowEncoders, windowKey } from "../../schemas/outputs.ts";
import type { Totals } from "../../state/totals.ts";
import { windowDaysSince, windowsOn } from "../results.ts";
import type { Draft, OutputTopic } from "./draft.ts";
import type { Records } from "./topic-sink.ts";

/** A day can have a million rows, and alerts must not wait for all of them. */
const ROWS_AT_ONCE = 2000;

/** A station's id may hold a slash, but the rest of a key has only the one. */
const stationOf = (key: string) => key.slice(0, key.lastIndexOf("/", key.lastIndexOf("/") - 1));

/** The records of the chosen windows, each in its station's partition, and after them the watermark on every partition. */
export class WindowRecords implements Records {
  readonly #topic: OutputTopic;

  constructor(
    topic: Topic,
    private readonly encode: WindowEncoders,
    private readonly totals: Totals,
    private readonly draft: Draft,
  ) {
    this.#topic = { ...topic, routeOf: stationOf };
  }

  *addChanges(since: number): Generator<void> {
    const { totals, draft, encode } = this;
    const topic = this.#topic;
    // It is read first. By the end the totals may have a later one, whose rows are on days that we have passed.
    const { watermarkMs } = totals.clock;
    draft.found.get(topic.name)?.take(WATERMARK_KEY);
    let rows = 0;
    for (const day of windowDaysSince(totals, since)) {
      for (const result of windowsOn(totals, day, since)) {
        draft.addIfChanged(topic, windowKey(result), encode.window(result));
        if (++rows % ROWS_AT_ONCE === 0) yield;
      }
      yield* draft.removeLeft(topic, [dateText(day)]);
    }
    yield* draft.removeLeft(topic);
    if (watermarkMs === null) return;
    const value = encode.watermark({ stream_ms: watermarkMs });
    for (const partition of partitionsOf(topic))
      draft.outbox.add(topic.name, partition, Buffer.from(WATERMARK_KEY), value);
  }
}
