import { setTimeout as sleep } from "node:timers/promises";
import { finalize, merge, type Observable } from "rxjs";
import type { Pipeline } from "../../control/pipeline.ts";
import { keepFresh } from "../../sinks/keep-fresh.ts";
import { outputAccess } from "../../sinks/topics/access.ts";
import { OWN_SCHEMAS } from "../../sinks/topics/outlets.ts";
import { type Outlet, type OutputAccess, TopicSink } from "../../sinks/topics/topic-sink.ts";
import type { PaneFollower } from "../../state/panes/pane-follower.ts";
import type { Totals } from "../../state/totals.ts";

/** Unlike a file, a topic gets only what changed, so waiting saves little. */
const PACE = { leastPauseMs: 250, share: 0.5, isUrgent: ({ clock }: Totals) => clock.complete };
const CHECK_EVERY_MS = 5000;

export interface SinkRole {
  /** Tells sinks apart, and stays the same when one is restarted. */
  readonly id: string;
  readonly outlets: readonly Outlet[];
}

/** Publishes one fold to a sink's outlets. Each has its own writer and pace, so no alert waits for a month of windows. */
export class Publishing {
  /** The folding's signal would not do, because the last write comes after the folding has stopped. */
  readonly #stop = new AbortController();
  #outputs: readonly OutputAccess[] = [];
  #sinks: readonly TopicSink[] = [];

  constructor(
    private readonly pipeline: Pipeline,
    private readonly follower: PaneFollower,
    private readonly role: SinkRole,
  ) {}

  /** Finds out what the topics hold. It must have ended before the first change is emitted. */
  async resume(): Promise<void> {
    const { pipeline, follower, role } = this;
    await pipeline.control.announce(OWN_SCHEMAS);
    this.#outputs = await Promise.all(
      role.outlets.map((outlet) => outputAccess(pipeline, outlet, role.id, this.#stop.signal)),
    );
    this.#sinks = await Promise.all(this.#outputs.map((output) => TopicSink.resume(output, follower)));
    await follower.catchUp();
  }

  follow(changes: Observable<Totals>): Observable<never> {
    const lanes = this.role.outlets.map((_, i) => keepFresh(changes, PACE, () => this.#sinks[i]!.publish()));
    return merge(...lanes).pipe(finalize(() => this.#stop.abort()));
  }

  /** Rejects with `LostTail` when a topic has lost some of what was sent. It never resolves. */
  async guard(signal: AbortSignal): Promise<never> {
    for (;;) {
      await sleep(CHECK_EVERY_MS, undefined, { signal });
      for (const output of this.#outputs) await output.checkHeld();
    }
  }
}
