import { concatMap, defer, type Observable } from "rxjs";
import type { Fact } from "../domain/event.ts";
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
          const fields = { replay: null, closesAll: true, ended: false, progress: null, speed: 1 };
          const batch = {
            facts: Facts.of(facts),
            tick: { kind: "tick", streamMs: streamMs || Date.now(), ...fields },
          } as const;
          await publish(batch);
          return batch;
        }),
      );
    });
}
