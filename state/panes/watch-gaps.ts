import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { processGroup } from "../../control/names.ts";
import type { Pipeline } from "../../control/pipeline.ts";
import { Coverage, gapsIn, type SavedCoverage } from "../../control/proof/coverage.ts";
import { logMend, periodOf, placeOf } from "../../control/proof/mends.ts";
import { lacking, MISSING_PATIENCE_MS, missingError, type Standing, standingOf } from "../../control/standing.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { groupMembers } from "../../kafka/admin.ts";
import { type PaneFollower, StaleFold } from "./pane-follower.ts";

const WATCH_EVERY_MS = 2000;

export interface WatchOptions {
  /** The replay that the sink is waiting for. If nobody can mend a gap, the sink then fails instead of waiting on. */
  awaited(): string | undefined;
  /** Starts the awaited replay again, unless it is running. */
  readonly replayAgain?: (() => void) | undefined;
}

/** Makes sure that a sink never waits silently for records that nobody is going to send. */
export class GapWatcher {
  /** By partition, the request that we made last. */
  readonly #requests = new Map<number, string>();
  readonly #told = new Set<string>();
  #stuckMs = 0;

  constructor(
    private readonly pipeline: Pipeline,
    private readonly follower: PaneFollower,
    private readonly options: WatchOptions,
  ) {}

  async run(signal: AbortSignal): Promise<never> {
    for (;;) {
      await sleep(WATCH_EVERY_MS, undefined, { signal });
      const { clock } = this.follower.totals;
      const hasGaps = this.follower.places.some(({ coverage }) =>
        coverage.parts.some((part) => gapsIn(part).length > 0),
      );
      const isCalm = !hasGaps && (clock.complete || clock.live) && this.options.awaited() === undefined;
      const trouble = isCalm ? null : await this.#look(await standingOf(this.pipeline));
      this.#stuckMs = trouble ? this.#stuckMs + WATCH_EVERY_MS : 0;
      if (!trouble || this.#stuckMs < MISSING_PATIENCE_MS) continue;
      if (this.options.awaited() !== undefined) throw trouble;
      if (!this.#told.has(trouble.message)) this.pipeline.link.client.log.warn(trouble.message);
      this.#told.add(trouble.message);
    }
  }

  /** Asks for what is missing. Returns the error to end with, if there is nobody to ask. */
  async #look({ replays, partitions }: Standing): Promise<BicistreamError | null> {
    const { awaited, replayAgain } = this.options;
    const unsent = await Promise.all(
      partitions.map(({ checkpoint, isLost }, partition) =>
        isLost ? this.#describe(partition, this.#unproven(partition, replays)) : this.#request(partition, checkpoint),
      ),
    );
    const own = replays.find(({ record }) => record.id === awaited());
    // The control topic may have lost the replay's last record.
    if (replayAgain && (own?.proof === "missing" || !own?.record.ended)) {
      replayAgain();
      return null;
    }
    const missing = (own ? [own] : replays).find(({ proof }) => proof === "missing");
    if (missing) return missingError(missing);

    const places = unsent.filter((place) => place !== null);
    const { link, name } = this.pipeline;
    if (places.length === 0 || (await groupMembers(link.client, processGroup(name))).length > 0) return null;
    const message = `Kafka has lost panes (${places.join("; ")}), and no processor is running to send them again; start "bicistream process".`;
    return new BicistreamError("PIPELINE_DAMAGED", message);
  }

  /**
   * Asks a processor to send panes again. The processor trusts its checkpoint, so it does not notice by itself when
   * panes that it has already verified become unreadable.
   */
  async #request(partition: number, { panes, request }: Standing["partitions"][number]["checkpoint"]) {
    const { control, link, panes: topic } = this.pipeline;
    const hasRead = (this.follower.places[partition]?.offset ?? 0) >= panes.offset;
    if (!hasRead || this.follower.includes(partition, panes.coverage)) return null;
    const where = { topic: topic.name, partition };
    if (this.#requests.get(partition) === request)
      throw new StaleFold(`${placeOf(where)}, holds panes that were not read`);
    const nonce = randomUUID();
    this.#requests.set(partition, nonce);
    await control.declare({ kind: "request", id: String(partition), nonce });
    const place = this.#describe(partition, panes.coverage);
    logMend(link.client.log, "gap", where, "some panes cannot be read; asking its processor for them.");
    return place;
  }

  #unproven(partition: number, replays: Standing["replays"]): SavedCoverage {
    const parts = this.follower.places[partition]?.coverage.parts ?? [];
    return { proven: replays.filter(({ record }) => record.starts).map(({ record }) => record.id), parts };
  }

  /** The partition, and the period that the totals lack of the wanted streams. Null if they lack nothing. */
  #describe(partition: number, wanted: SavedCoverage): string | null {
    const place = placeOf({ topic: this.pipeline.panes.name, partition });
    const folded = new Coverage(place, this.follower.places[partition]?.coverage);
    const ranges = [
      ...wanted.parts.flatMap(({ stream }) => folded.gaps(stream)),
      ...wanted.proven.flatMap((replay) => (folded.isProven(replay) ? [] : lacking(folded, replay))),
    ];
    return ranges.length === 0 ? null : `${place}, ${periodOf(ranges, this.follower.totals.calendar)}`;
  }
}
