import { ignoreElements, lastValueFrom, merge, takeUntil, takeWhile, tap } from "rxjs";
import { aborted } from "../../common/tasks.ts";
import { damaged, guard } from "../../control/guard.ts";
import { followPace, savePace } from "../../control/pace.ts";
import type { Coverage } from "../../control/proof/coverage.ts";
import { isReplacement } from "../../control/replacements.ts";
import type { Calendar } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { type Pace, tickAt } from "../../domain/event.ts";
import { Outbox } from "../../kafka/outbox.ts";
import { namesOf, type ReplayRecord } from "../../schemas/control.ts";
import type { Batch } from "../batches.ts";
import type { InputFile } from "../input/input.ts";
import { Contents } from "../replay/contents.ts";
import { bounded, Intake } from "../replay/intake.ts";
import { replay } from "../replay/replay.ts";
import { inOrder, type Timeline } from "../replay/timeline.ts";
import { type FencedWriter, MOST_LOSSES_IN_A_ROW } from "./fenced-writer.ts";
import { type AuditedStream, Pass, publish, type Stream } from "./publisher.ts";

/** Batches are small, so that their facts are encoded and freed while they are still in V8's young generation. */
const BATCH_SIZE = 1000;
const BEAT_MS = 500;
/** A paused replay sends a tick only this often, which shows that it still runs. */
const PAUSED_BEAT_MS = 5000;

export interface Playing {
  readonly calendar: Calendar;
  readonly pace: Pace;
  readonly startAtMs: number | undefined;
  readonly onBatch: (batch: Batch) => void;
  /** When this is aborted, the current transaction is finished, and the replay stops. */
  readonly signal: AbortSignal;
}

export const locate = ({ id, starts }: ReplayRecord): AuditedStream => ({ id, from: starts ?? [] });

export const isProvenIn = (held: readonly Coverage[], { id }: ReplayRecord): boolean =>
  held.every((coverage) => coverage.isProven(id));

/** A replay's files as a stream. Its record in the control topic says how many facts are published. */
export class ReplayStream implements Stream {
  constructor(
    private record: ReplayRecord,
    private readonly sources: readonly InputFile[],
    private readonly writer: FencedWriter,
    private readonly playing: Playing,
  ) {}

  /** This commit makes it the newest replay, so that no reader thinks that the pipeline has finished. */
  async begin(): Promise<void> {
    await this.#commit(this.record);
    await savePace(this.writer.input.control, this.#pace);
  }

  /** No output shows a replacement before its end, so a pace would only delay it. */
  get #pace(): Pace {
    return isReplacement(this.record.id) ? { speed: Infinity, paused: false } : this.playing.pace;
  }

  /** Publishes the replay, and marks it as ended once all of it has been read back. Returns its updated record. */
  async play(): Promise<ReplayRecord> {
    const { writer } = this;
    const { control } = writer.input;
    if (!(await publish(this, writer))) return this.record;
    const last = { ...this.record, ended: true };
    // This commit too may be lost, and a later command must be able to read it.
    for (let losses = 0; losses < MOST_LOSSES_IN_A_ROW; losses++) {
      await this.#commit(last);
      await writer.transaction.settle();
      if ((await control.replays()).some(({ id, ended }) => id === last.id && ended)) return last;
      await writer.recover();
    }
    throw damaged(`The topic ${control.topic} does not show what is committed to it`);
  }

  locate(): AuditedStream {
    return locate(this.record);
  }

  isWholeIn(held: readonly Coverage[]): boolean {
    return this.record.sent && isProvenIn(held, this.record);
  }

  /**
   * Reads the files once. Facts that were published and then lost go at full speed, and the rest at the replay's pace.
   */
  async send(held: readonly Coverage[]): Promise<boolean> {
    const { calendar, startAtMs, onBatch, signal } = this.playing;
    const { input } = this.writer;
    const pace = this.#pace;
    const begun = this.record;
    const intake = new Intake();
    const pass = new Pass(this.writer, begun.id, held);
    pass.router.replaces = begun.replaces;
    const contents = new Contents(calendar);
    let routed = 0;
    let streamMs = 0;
    let restsUntilMs = 0;

    const add = async ({ facts, tick }: Batch, isCatchingUp = false) => {
      const isResting = tick.speed === 0 && facts.length === 0 && !tick.ended;
      if (isResting && performance.now() < restsUntilMs) return;
      restsUntilMs = isResting ? performance.now() + PAUSED_BEAT_MS : 0;
      contents.add(facts);
      // If every fact was published before, the playhead has seen no fact, so its ticks have no time.
      streamMs = tick.streamMs || streamMs;
      const isFull = pass.add({ facts, tick: { ...tick, streamMs } }, isCatchingUp);
      if (!pass.router.agreesWithTopic(tick.ended)) throw otherTrips(begun);
      routed += facts.length;
      if (!tick.closesAll && !isFull) return;
      await pass.committing;
      if (signal.aborted) return;
      let { record } = this;
      if (routed > record.published) record = { ...record, published: routed };
      if (tick.ended && !record.sent) {
        const { hours, warnings } = intake.notes();
        record = {
          ...record,
          sent: true,
          hours,
          dates: contents.dates,
          warnings: [...(record.warnings ?? []), ...bounded(warnings)],
        };
      }
      const isNews = record !== this.record;
      pass.commit(isNews ? [record] : [], async () => isNews && this.#isStored(record));
      this.record = record;
    };

    async function* afterCatchingUp(timeline: Timeline): Timeline {
      let left = isProvenIn(held, begun) ? Infinity : begun.published;
      for await (const step of timeline) {
        if (signal.aborted) return;
        const facts = step.facts.slice(0, left);
        left -= facts.length;
        if (facts.length > 0) {
          const fields = { replay: begun.id, closesAll: false, progress: step.progress, speed: null };
          await add({ facts, tick: tickAt(facts.lastActivityMs ?? 0, fields) }, true);
          if (left === 0) pass.logGaps();
        }
        if (facts.length < step.facts.length)
          yield facts.length === 0 ? step : { ...step, facts: step.facts.slice(facts.length) };
      }
    }

    const timeline = afterCatchingUp(inOrder(this.sources, intake));
    const feed = replay(timeline, { id: begun.id, pace, startAtMs, batchSize: BATCH_SIZE, beatMs: BEAT_MS });
    const steering = followPace(input.control).pipe(
      tap((saved) => Object.assign(pace, saved)),
      ignoreElements(),
    );
    const batches = merge(feed(add), guard(input), steering).pipe(
      tap(onBatch),
      takeWhile(({ tick }) => !tick.ended),
      takeUntil(aborted(signal)),
    );
    await lastValueFrom(batches, { defaultValue: null }).finally(() => pass.committing);
    return !signal.aborted;
  }

  #commit(record: ReplayRecord): Promise<void> {
    return this.writer.commit(new Outbox(), [record], () => this.#isStored(record));
  }

  async #isStored({ id, published, sent, ended }: ReplayRecord): Promise<boolean> {
    const stored = (await this.writer.input.control.replays()).at(-1);
    return stored?.id === id && stored.published === published && stored.sent === sent && stored.ended === ended;
  }
}

const otherTrips = (record: ReplayRecord) =>
  new BicistreamError(
    "PIPELINE_MISMATCH",
    `${namesOf(record)} gave other trips when this replay began, so it cannot go on. Give the same options as then, or give --replace.`,
  );
