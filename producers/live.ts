import { concatMap, defer, type Observable } from "rxjs";
import { type Fact, tickAt } from "../domain/event.ts";
import { Facts } from "../domain/facts.ts";
import type { Batch, Feed } from "./feed.ts";

/** Turns a live feed's facts into batches. Each tick closes all windows, and has the time of the newest reading. */
export function live(news: Observable<readonly Fact[]>): Feed {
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
