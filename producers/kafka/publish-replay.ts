import { lastValueFrom, merge, takeUntil, takeWhile, tap } from "rxjs";
import { counted } from "../../common/safe-text.ts";
import { aborted } from "../../common/tasks.ts";
import { damaged, guard } from "../../control/guard.ts";
import type { PipelineInput } from "../../control/pipeline.ts";
import type { Coverage } from "../../control/proof/coverage.ts";
import { isUnsealed } from "../../control/standing.ts";
import { Calendar } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { type Pace, tickAt } from "../../domain/event.ts";
import { lackInput, type Warning } from "../../domain/warning.ts";
import { Link } from "../../kafka/link.ts";
import { endOffsets } from "../../kafka/offsets.ts";
import { Outbox } from "../../kafka/outbox.ts";
import { namesOf, type ReplayRecord } from "../../schemas/control.ts";
import type { Batch } from "../batches.ts";
import type { InputFile } from "../input/input.ts";
import { withoutDuplicates } from "../replay/duplicates.ts";
import { bounded, Intake } from "../replay/intake.ts";
import { replay } from "../replay/replay.ts";
import { after, inOrder, type Timeline } from "../replay/timeline.ts";
import { refuseCountedTrips } from "./earlier-trips.ts";
import { FencedWriter, MOST_LOSSES_IN_A_ROW } from "./fenced-writer.ts";
import { type Identity, recordOf, sourcesOf } from "./identity.ts";
import { type AuditedStream, auditAll, Pass, publish, type Stream } from "./publisher.ts";

export interface PublishOptions extends Playing {
  readonly simulated: boolean;
  /** The warnings from opening the files. */
  readonly warnings?: readonly Warning[];
  /** Called once it is certain that the replay is not refused. */
  readonly onAccepted?: () => void | Promise<void>;
}

/**
 * Publishes the part of a replay that the topic lacks, which may be all or nothing. Returns the replay's updated
 * record.
 */
export async function publishReplay(
  input: PipelineInput,
  identity: Identity,
  options: PublishOptions,
): Promise<ReplayRecord> {
  const { log } = input.link.client;
  const { signal } = options;
  const link = new Link(input.link.client);
  const isWhole = async (record: ReplayRecord) =>
    isUnsealed(record) ||
    (record.ended && isProvenIn(await auditAll(link, input.movements, locate(record), null), record));
  try {
    // The checks come before the fence, so that a replay which publishes nothing does not stop a running replay.
    const before = await input.control.replays();
    const known = recordOf(identity, before, options.simulated);
    // The same files may come again with a damaged file beside them left out, and the results are then complete.
    const opening = bounded(options.warnings ?? []);
    const isNews =
      !isUnsealed(known) && lackInput(known.warnings?.slice(0, known.openingWarnings)) !== lackInput(opening);
    if (!isNews && (await isWhole(known))) {
      await options.onAccepted?.();
      log.info(`This content was already replayed into ${input.name}, so nothing is published.`);
      return known;
    }
    const sources = await withoutDuplicates(
      sourcesOf(identity, known, input.record.userKey),
      new Calendar(input.record.timeZone),
      signal,
    );
    const othersIn = (all: readonly ReplayRecord[]) => all.filter(({ id }) => id !== identity.id);
    const refuse = async (others: readonly ReplayRecord[]) =>
      known.sent || refuseCountedTrips(input, { record: known, sources, others, signal });
    await refuse(othersIn(before));

    const writer = await FencedWriter.open(input, link, false);
    const replays = await input.control.replays();
    const found = recordOf(identity, replays, options.simulated);
    const others = othersIn(replays);
    // Until the fence, another replay could go on publishing.
    await refuse(
      others.filter((other) => !before.some((was) => was.id === other.id && was.published === other.published)),
    );
    if (found.published > 0 && !found.ended)
      log.info(`Going on with an unfinished replay, after ${counted(found.published, "record")}.`);
    for (const other of others.filter(({ ended, published }) => !ended && published > 0)) {
      log.warn(`The replay of ${namesOf(other)} is unfinished, and so are the results until it is run again.`);
    }
    const record = { ...(found.starts ? found : await begin(found, others, input)), ended: false };
    if (!record.sent || isNews) {
      record.warnings = [...opening, ...(record.sent ? (record.warnings ?? []).slice(record.openingWarnings) : [])];
      record.openingWarnings = opening.length;
    }
    const stream = new ReplayStream(record, sources, writer, options);
    await stream.begin();
    await options.onAccepted?.();
    return await stream.play();
  } finally {
    link.close();
  }
}

/** Makes a replay's first record in format 2. The replay may have begun in format 1. */
async function begin(found: ReplayRecord, others: readonly ReplayRecord[], { link, movements }: PipelineInput) {
  // If no other replay is known, the control topic may have lost this replay's record. So any movements in the topic
  // may belong to this replay, and the search starts at offset 0.
  const isAlone = others.length === 0 && found.published === 0;
  const starts = (await endOffsets(link, movements)).map((end) => (isAlone ? 0 : end));
  return { ...found, starts, unsealed: found.published };
}

/** Batches are small, so that their facts are encoded and freed while they are still in V8's young generation. */
const BATCH_SIZE = 1000;
const BEAT_MS = 500;

interface Playing {
  readonly pace: Readonly<Pace>;
  readonly onBatch: (batch: Batch) => void;
  /** When this is aborted, the current transaction is finished, and the replay stops. */
  readonly signal: AbortSignal;
}

const locate = ({ id, starts }: ReplayRecord): AuditedStream => ({ id, from: starts ?? [] });

const isProvenIn = (held: readonly Coverage[], { id }: ReplayRecord): boolean =>
  held.every((coverage) => coverage.isProven(id));

/** A replay's files as a stream. Its record in the control topic says how many facts are published. */
class ReplayStream implements Stream {
  constructor(
    private record: ReplayRecord,
    private readonly sources: readonly InputFile[],
    private readonly writer: FencedWriter,
    private readonly playing: Playing,
  ) {}

  /** This commit makes it the newest replay, so that no reader thinks that the pipeline has finished. */
  begin(): Promise<void> {
    return this.#commit(this.record);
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

  /** Reads the files once. Facts that were published and then lost go at full speed, and the rest at the replay's pace. */
  async send(held: readonly Coverage[]): Promise<boolean> {
    const { pace, onBatch, signal } = this.playing;
    const begun = this.record;
    const intake = new Intake();
    const pass = new Pass(this.writer, begun.id, held);
    let routed = begun.unsealed;
    let streamMs = 0;

    const add = async ({ facts, tick }: Batch, isCatchingUp = false) => {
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
        record = { ...record, sent: true, hours, warnings: [...(record.warnings ?? []), ...bounded(warnings)] };
      }
      const isNews = record !== this.record;
      pass.commit(isNews ? [record] : [], async () => isNews && this.#isStored(record));
      this.record = record;
    };

    async function* afterCatchingUp(timeline: Timeline): Timeline {
      let left = isProvenIn(held, begun) ? Infinity : begun.published - begun.unsealed;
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

    const timeline = afterCatchingUp(after(begun.unsealed, inOrder(this.sources, intake)));
    const feed = replay(timeline, { id: begun.id, pace, batchSize: BATCH_SIZE, beatMs: BEAT_MS });
    const batches = merge(feed(add), guard(this.writer.input)).pipe(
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
    `${namesOf(record)} gave other trips when this replay began, with other options or an earlier bicistream. So it ` +
      'cannot go on: give the same options, or replay after "bicistream reset".',
  );
