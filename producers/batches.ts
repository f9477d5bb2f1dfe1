import { concatMap, defer, type Observable } from "rxjs";
import { type Fact, type Tick, tickAt } from "../domain/event.ts";
import { Facts } from "../domain/facts.ts";
import { Intake, type TakenRow } from "./replay/intake.ts";

/** Facts, and the tick that follows them. */
export interface Batch {
  readonly facts: Facts;
  readonly tick: Tick;
}

/** Takes a batch into the pipeline. rxjs has no back-pressure, so a producer waits for this before it reads on. */
export type Publish = (batch: Batch) => void | Promise<void>;

/** A producer, with or without Kafka. It runs while it is subscribed to, and emits each batch after publishing it. */
export type Batches = (publish: Publish) => Observable<Batch>;

/** Turns a live feed's facts into batches. Each tick closes all windows, and has the time of the newest reading. */
export function live(news: Observable<readonly Fact[]>): Batches {
  return (publish) =>
    defer(() => {
      let streamMs = 0;
      return news.pipe(
        concatMap(async (facts): Promise<Batch> => {
          for (const fact of facts) if (fact.kind === "reading") streamMs = Math.max(streamMs, fact.timeMs);
          const batch = { facts: Facts.of(facts), tick: tickAt(streamMs || Date.now()) };
          await publish(batch);
          return batch;
        }),
      );
    });
}

interface BatchSetting {
  readonly file: string;
  readonly streamMs: number;
  /** How many duplicate rows were dropped since the last batch. */
  readonly duplicates?: number;
  /** Set only for the earlier readings of `--history`, which a watcher reads before its feed. */
  readonly progress?: number;
}

/**
 * Makes a batch from the rows of a source that has no end. Each batch gets a new `Intake`, because an `Intake`
 * remembers every id, and would grow without limit. A replay's limits do not apply: a watcher would meet the same rows
 * after each restart, and so would stop for good.
 */
export function liveBatch(
  rows: readonly TakenRow[],
  { file, streamMs, duplicates = 0, progress }: BatchSetting,
): Batch {
  const facts = new Intake({ hasLimits: false }).take(rows, file);
  if (duplicates > 0) facts.push({ kind: "duplicates", count: duplicates });
  return { facts, tick: tickAt(streamMs, progress === undefined ? {} : { progress, speed: null }) };
}
