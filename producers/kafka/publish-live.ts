import { merge, type Observable, switchMap } from "rxjs";
import { task } from "../../common/tasks.ts";
import { guard } from "../../control/guard.ts";
import type { PipelineInput } from "../../control/pipeline.ts";
import { Writer } from "../../kafka/writer.ts";
import type { Batch, Feed } from "../feed.ts";
import { claim } from "./claim.ts";
import { router } from "./router.ts";

/** Publishes a live feed while subscribed to. It needs no transactions: a reading that comes twice changes nothing. */
export function publishLive(input: PipelineInput, feed: Feed): Observable<Batch> {
  const route = router(input.movements);
  const opening = task<Writer>(async (_, emit) => {
    await claim(input, true);
    emit(await Writer.open(input.link));
  });
  return merge(opening.pipe(switchMap((writer) => feed((batch) => writer.send(route(batch))))), guard(input));
}
