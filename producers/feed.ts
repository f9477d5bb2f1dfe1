import type { Observable } from "rxjs";
import type { Tick } from "../domain/event.ts";
import type { Facts } from "../domain/facts.ts";

/** Facts, and the tick that follows them. */
export interface Batch {
  readonly facts: Facts;
  readonly tick: Tick;
}

/** Takes a batch into the pipeline. rxjs has no back-pressure, so a producer waits for this before it reads on. */
export type Publish = (batch: Batch) => void | Promise<void>;

/** A producer, with or without Kafka. It runs while it is subscribed to, and emits each batch after publishing it. */
export type Feed = (publish: Publish) => Observable<Batch>;
