import { lastValueFrom, merge, takeUntil, takeWhile, tap } from "rxjs";
import { counted } from "../../common/safe-text.ts";
import { aborted } from "../../common/tasks.ts";
import { guard } from "../../control/guard.ts";
import type { PipelineInput } from "../../control/pipeline.ts";
import type { Coverage } from "../../control/proof/coverage.ts";
import { logMend, periodOf } from "../../control/proof/mends.ts";
import { lacking } from "../../control/standing.ts";
import { Calendar } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import type { Tick } from "../../domain/event.ts";
import type { Facts } from "../../domain/facts.ts";
import type { Pace } from "../../domain/pace.ts";
import { Outbox } from "../../kafka/outbox.ts";
import { namesOf, type ReplayRecord } from "../../schemas/control.ts";
import type { Batch } from "../feed.ts";
import type { Source } from "../input/input.ts";
import { Intake } from "../replay/intake.ts";
import { bounded } from "../replay/reading-notes.ts";
import { replay } from "../replay/replay.ts";
import { after, inOrder, type Timeline } from "../replay/timeline.ts";
import type { ReplayWriter } from "./replay-writer.ts";
import { SpanRouter } from "./span-router.ts";

/** Batches are small, so that their facts are encoded and freed while they are still in V8's young generation. */
const BATCH_SIZE = 1000;
const BEAT_MS = 500;

export interface Pass {
  readonly input: PipelineInput;
  readonly writer: ReplayWriter;
  readonly sources: readonly Source[];
  readonly pace: Readonly<Pace>;
  readonly onBatch: (batch: Batch) => void;
  readonly signal: AbortSignal;
}

/**
 * Reads the files once, and sends the facts that the topic does not hold. Facts that were published before and then
 * lost are sent at full speed, and the rest at the replay's pace. Returns the replay's updated record.
 */
export async function publishMissing(
  begun: ReplayRecord,
  held: readonly Coverage[],
  pass: Pass,
): Promise<ReplayRecord> {
  const { input, writer, pace, onBatch, signal } = pass;
  const { log } = input.link.client;
  const calendar = new Calendar(input.record.timeZone);
  const intake = new Intake();
  const router = new SpanRouter(input.movements, begun.id, held);
  let record = begun;
  let committing = Promise.resolve();
  let outbox = new Outbox();
  let routed = begun.unsealed;
  let streamMs = 0;

  // The next transaction is encoded while the previous one is being committed.
  const publish = async ({ facts, tick }: Batch, isCatchingUp = false) => {
    // If every fact was published before, the playhead has seen no fact, so its ticks have no time.
    streamMs = tick.streamMs || streamMs;
    router.route({ facts, tick: { ...tick, streamMs } }, outbox, isCatchingUp);
    if (!router.agreesWithTopic(tick.ended)) {
      const message =
        `${namesOf(begun)} gave other trips when this replay began, with other options or an earlier bicistream. So it ` +
        'cannot go on: give the same options, or replay after "bicistream reset".';
      throw new BicistreamError("PIPELINE_MISMATCH", message);
    }
    routed += facts.length;
    if (!tick.closesAll && outbox.bytes < writer.budgetBytes) return;
    await committing;
    if (signal.aborted) return;
    const before = record;
    if (routed > record.published) record = { ...record, published: routed };
    if (tick.ended && !record.sent) {
      const { hours, warnings } = intake.notes();
      record = { ...record, sent: true, hours, warnings: [...(record.warnings ?? []), ...bounded(warnings)] };
    }
    committing = writer.commit(outbox, record === before ? null : record);
    committing.catch(() => {});
    outbox = new Outbox();
  };

  async function* afterCatchingUp(timeline: Timeline): Timeline {
    let left = held.every((coverage) => coverage.isProven(begun.id)) ? Infinity : begun.published - begun.unsealed;
    for await (const step of timeline) {
      if (signal.aborted) return;
      const facts = step.facts.slice(0, left);
      left -= facts.length;
      if (facts.length > 0) await publish({ facts, tick: tickAfter(facts, begun.id, step.progress) }, true);
      if (facts.length > 0 && left === 0) logGaps();
      if (facts.length < step.facts.length)
        yield facts.length === 0 ? step : { ...step, facts: step.facts.slice(facts.length) };
    }
  }

  const logGaps = () =>
    held.forEach((coverage, partition) => {
      const sent = router.sent[partition] ?? 0;
      if (sent === 0) return;
      const what = `${counted(sent, "record")} ${periodOf(lacking(coverage, begun.id), calendar)}`;
      logMend(log, "gap", { topic: input.movements.name, partition }, `sending again what it lost: ${what}.`);
    });

  const timeline = afterCatchingUp(after(begun.unsealed, inOrder(pass.sources, intake)));
  const feed = replay(timeline, { id: begun.id, pace, batchSize: BATCH_SIZE, beatMs: BEAT_MS });
  const batches = merge(feed(publish), guard(input)).pipe(
    tap(onBatch),
    takeWhile(({ tick }) => !tick.ended),
    takeUntil(aborted(signal)),
  );
  await lastValueFrom(batches, { defaultValue: null }).finally(() => committing);
  return record;
}

function tickAfter(facts: Facts, replay: string, progress: number): Tick {
  const streamMs = facts.lastActivityMs ?? 0;
  return { kind: "tick", replay, streamMs, closesAll: false, ended: false, progress, speed: null };
}
