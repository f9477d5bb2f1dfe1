/** Measures how far a sink's or a monitor's results are behind the source, and finds the stage that holds them up. */
import { setTimeout as sleep } from "node:timers/promises";
import type { Observable } from "rxjs";
import { sum } from "../../common/collections.ts";
import { task } from "../../common/tasks.ts";
import { processGroup } from "../../control/names.ts";
import type { Pipeline } from "../../control/pipeline.ts";
import { shareSetbacks } from "../../control/setbacks.ts";
import { PROOFS, type ReplayStanding, standingOf, toCheckpoint } from "../../control/standing.ts";
import { BicistreamError } from "../../domain/errors.ts";
import type { Delay, Trouble, Vitals } from "../../domain/vitals.ts";
import { MissingRight } from "../../kafka/failures.ts";
import { committedOffsets, endOffsets } from "../../kafka/offsets.ts";
import { namesOf } from "../../schemas/control.ts";
import { silenceOf } from "../../sinks/silence.ts";
import type { Totals } from "../../state/totals.ts";

const LOOK_EVERY_MS = 2000;
/** By default, a dead processor's partitions have moved to another one well before this. */
const PROCESSORS_PATIENCE_MS = 15_000;
/** A replay is silent while it sorts a file, or reads itself back. */
const PRODUCER_PATIENCE_MS = 30_000;
const TICK_PATIENCE_MS = 120_000;
const MOST_ENDS_KEPT = 1000;

/** The records that wait for one reader. Their age counts from when we first saw them. */
class Queue {
  records = 0;
  /** When the reader last moved on, or had nothing to read. */
  movedMs = Date.now();
  #position = 0;
  #ends: { end: number; readonly seenMs: number }[] = [];

  note(position: number, end: number, nowMs: number): void {
    if (position !== this.#position || this.records === 0) this.movedMs = nowMs;
    this.#position = position;
    this.records = Math.max(0, end - position);
    this.#ends = this.#ends.filter((seen) => seen.end > position && seen.end <= end);
    const last = this.#ends.at(-1);
    if (last && this.#ends.length === MOST_ENDS_KEPT) last.end = end;
    else if (end > (last?.end ?? position)) this.#ends.push({ end, seenMs: nowMs });
  }

  secondsAt(nowMs: number): number {
    return Math.round((nowMs - (this.#ends[0]?.seenMs ?? nowMs)) / 1000);
  }
}

/** What was seen of a pipeline at one time. */
export interface Sighting {
  readonly nowMs: number;
  /** For each partition of the movements, how far its processor has read, and its end. Empty if unknown. */
  readonly partitions: readonly { readonly readTo: number; readonly end: number }[];
  readonly replays: readonly ReplayStanding[];
  readonly totals: Totals | undefined;
  /** How many records of panes this stage has folded, and how many it has yet to. */
  readonly folded: number;
  readonly unfolded: number;
}

export class DelayMeter {
  readonly #movements: Queue[] = [];
  readonly #panes = new Queue();
  #published = { end: -1, atMs: 0 };
  #ticklessSinceMs: number | null = null;

  /** The processors come first, because the producer also seems silent while they are stuck. */
  delaysAt(sighting: Sighting): Delay[] {
    const { nowMs, folded, unfolded } = sighting;
    this.#panes.note(folded, folded + unfolded, nowMs);
    const sink = { stage: "sink", records: unfolded, seconds: this.#panes.secondsAt(nowMs), trouble: null } as const;
    const processors = this.#ofProcessors(sighting);
    const trouble = this.#troubleOfProducer(sighting, processors.records + unfolded > 0);
    const seconds = Math.round((nowMs - (trouble?.sinceMs ?? nowMs)) / 1000);
    return [
      ...(sighting.partitions.length > 0 ? [processors] : []),
      { stage: "producer", records: 0, seconds, trouble },
      sink,
    ];
  }

  #ofProcessors({ nowMs, partitions }: Sighting): Delay {
    const queues = partitions.map(({ readTo, end }, partition) => {
      this.#movements[partition] ??= new Queue();
      this.#movements[partition].note(readTo, end, nowMs);
      return this.#movements[partition];
    });
    const stuck = [...queues.entries()].filter(([, { movedMs }]) => nowMs - movedMs >= PROCESSORS_PATIENCE_MS);
    const text = `The processors hold the results up: nobody reads partition ${stuck.map(([partition]) => partition).join(", ")} of the movements. Check that "bicistream process" runs.`;
    const sinceMs = Math.min(...stuck.map(([, { movedMs }]) => movedMs));
    return {
      stage: "processors",
      records: sum(queues, ({ records }) => records),
      seconds: Math.max(0, ...queues.map((queue) => queue.secondsAt(nowMs))),
      trouble: stuck.length > 0 ? { kind: "processors_stuck", sinceMs, text } : null,
    };
  }

  #troubleOfProducer({ nowMs, partitions, replays, totals }: Sighting, isOnItsWay: boolean): Trouble | null {
    const end = sum(partitions, (partition) => partition.end);
    const unfinished = replays.findLast(({ record, proof }) =>
      record.ended ? proof === "missing" : record.published > 0,
    );
    if (end !== this.#published.end || !unfinished) this.#published = { end, atMs: nowMs };
    if (unfinished && nowMs - this.#published.atMs >= PRODUCER_PATIENCE_MS) {
      const detail = namesOf(unfinished.record);
      const text = `The producer holds the results up: the replay of ${detail} is not complete, and publishes nothing. Run it again.`;
      return { kind: "replay_stopped", sinceMs: this.#published.atMs, detail, text };
    }
    this.#ticklessSinceMs = totals?.ledger.counted && !totals.clock.now ? (this.#ticklessSinceMs ?? nowMs) : null;
    if (this.#ticklessSinceMs !== null && nowMs - this.#ticklessSinceMs >= TICK_PATIENCE_MS) {
      const text = "The producer holds the alerts up: it sends movements, but no ticks. See docs/producers.md.";
      return { kind: "no_ticks", sinceMs: this.#ticklessSinceMs, text };
    }
    return totals && !isOnItsWay ? silenceOf(totals) : null;
  }
}

/** Keeps the delays, proofs and setbacks in `vitals` up to date, and logs each trouble as it begins. */
export function watchDelays(
  pipeline: Pipeline,
  { vitals, sink }: { vitals: Vitals; sink: string | undefined },
  totalsNow: () => Totals | undefined,
): Observable<never> {
  const { link, input, control, name } = pipeline;
  const meter = new DelayMeter();
  let known = { basis: "", replays: [] as readonly ReplayStanding[] };

  /** Null for a monitor that lacks the right to see the processors' group. */
  const progress = async (totals: Totals | undefined) => {
    const [records, ends] = [await input.control.replays(), await endOffsets(link, input.movements)];
    const offsets = await committedOffsets(link, processGroup(name), input.movements).catch((error: unknown) =>
      error instanceof MissingRight ? null : Promise.reject(error),
    );
    if (!offsets) return null;
    const checkpoints = await Promise.all(offsets.map((committed) => toCheckpoint(committed, control)));
    // Kafka forgets the offsets of a group that has been idle for a week.
    const isForgotten = !offsets.some(Boolean) && totals?.clock.hasEnded(records.at(-1)?.id ?? "");
    const partitions = ends.map((end, i) => ({ end, readTo: isForgotten ? end : checkpoints[i]!.readTo }));
    const basis = JSON.stringify([partitions, records.map(({ id, ended }) => [id, ended])]);
    if (basis !== known.basis)
      known = { basis, replays: records.length > 0 ? (await standingOf(pipeline)).replays : [] };
    return { partitions, replays: known.replays };
  };

  const look = async () => {
    const totals = totalsNow();
    const { partitions = [], replays = [] } = (await progress(totals)) ?? {};
    const before = vitals.delays.map(({ trouble }) => trouble?.kind);
    vitals.delays = meter.delaysAt({
      nowMs: Date.now(),
      partitions,
      replays,
      totals,
      folded: vitals.records,
      unfolded: vitals.lag,
    });
    for (const { trouble } of vitals.delays)
      if (trouble && !before.includes(trouble.kind)) link.client.log.warn(trouble.text);
    vitals.proofs = Object.fromEntries(
      PROOFS.map((proof) => [proof, replays.filter((replay) => replay.proof === proof).length]),
    );
    vitals.othersSetbacks = await shareSetbacks(control, sink, vitals.ownSetbacks);
  };
  return task(async (signal) => {
    for (; ; await sleep(LOOK_EVERY_MS, 0, { signal })) {
      // A failure of Kafka is for the fold to report.
      await look().catch((err: unknown) => {
        if (!(err instanceof BicistreamError)) throw err;
        link.client.log.debug({ err }, "The delays could not be measured.");
      });
    }
  });
}
