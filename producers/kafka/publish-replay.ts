import { lastValueFrom, merge, takeUntil, takeWhile, tap } from "rxjs";
import { guard } from "../../control/guard.ts";
import type { PipelineInput } from "../../control/pipeline.ts";
import { HOUR_MS } from "../../domain/calendar.ts";
import type { Log } from "../../domain/log.ts";
import type { Pace } from "../../domain/pace.ts";
import { aborted } from "../../domain/tasks.ts";
import { counted } from "../../domain/text.ts";
import { Link } from "../../kafka/link.ts";
import { Outbox } from "../../kafka/outbox.ts";
import type { ReplayRecord } from "../../schemas/control.ts";
import type { Batch, Publish } from "../feed.ts";
import { Intake } from "../replay/intake.ts";
import { replay } from "../replay/replay.ts";
import { after, inOrder } from "../replay/timeline.ts";
import { type Identity, recordOf, sourcesOf } from "./identity.ts";
import { ReplayWriter } from "./replay-writer.ts";
import { router } from "./router.ts";

/** Small, so that facts are encoded, and garbage, while they are young. */
const BATCH_SIZE = 1000;
/** Records in one transaction, at full speed: about 4 MB. */
const TRANSACTION_SIZE = 60_000;
const BEAT_MS = 500;

export interface PublishOptions {
  readonly pace: Readonly<Pace>;
  readonly simulated: boolean;
  /** Called once it is certain that the replay is not refused. */
  readonly onAccepted?: () => void;
  readonly onBatch: (batch: Batch) => void;
  /** Finishes the transaction under way, and resolves. */
  readonly signal: AbortSignal;
}

/** Publishes what is not yet out of a replay: all of it, the rest of it, or nothing. Returns how it then stands. */
export async function publishReplay(
  input: PipelineInput,
  identity: Identity,
  options: PublishOptions,
): Promise<ReplayRecord> {
  const { log } = input.link.client;
  const link = new Link(input.link.client);
  const standing = async () => {
    const replays = await input.control.replays();
    return {
      record: recordOf(identity, replays, options.simulated),
      others: replays.filter(({ id }) => id !== identity.id),
    };
  };
  try {
    // A first look, so that a replay with nothing to do does not fence one that is running.
    const writer = (await standing()).record.ended ? null : await ReplayWriter.open(input, link);
    const { record, others } = await standing();
    options.onAccepted?.();
    if (!writer || record.ended) {
      log.info(`This content was already replayed into ${input.name}, so nothing is published.`);
      return record;
    }
    if (record.published > 0)
      log.info(`Going on with an unfinished replay, after ${counted(record.published, "record")}.`);
    for (const other of others.filter(({ ended, published }) => !ended && published > 0)) {
      log.warn(`The replay of ${namesOf(other)} is unfinished, and so are the results until it is run again.`);
    }
    return await publishRest(input, identity, writer, record, others, options);
  } finally {
    link.close();
  }
}

async function publishRest(
  input: PipelineInput,
  identity: Identity,
  writer: ReplayWriter,
  begun: ReplayRecord,
  others: readonly ReplayRecord[],
  { pace, onBatch, signal }: PublishOptions,
): Promise<ReplayRecord> {
  const intake = new Intake();
  const route = router(input.movements);
  const warnOfOverlap = overlapWarning(others, input.link.client.log);
  let record = begun;
  let committing = Promise.resolve();
  let outbox = new Outbox();
  let unsent = 0;

  // One transaction is encoded while the one before is on its way.
  const publish: Publish = async (batch) => {
    const { ended, closesAll } = batch.tick;
    route(batch, outbox);
    warnOfOverlap(batch);
    unsent += batch.facts.length;
    if (!closesAll && unsent < TRANSACTION_SIZE) return;
    await committing;
    if (signal.aborted) return;
    record = { ...record, published: record.published + unsent, hours: ended ? [...intake.startHours] : [], ended };
    committing = writer.commit(outbox, ended || unsent > 0 ? record : null);
    committing.catch(() => {});
    [outbox, unsent] = [new Outbox(), 0];
  };

  // It is the newest replay from now on, so that nobody takes the pipeline for done.
  await writer.commit(new Outbox(), record);
  const timeline = after(record.published, inOrder(sourcesOf(identity, record), intake));
  const feed = replay(timeline, { id: record.id, pace, batchSize: BATCH_SIZE, beatMs: BEAT_MS });
  const batches = merge(feed(publish), guard(input)).pipe(
    tap(onBatch),
    takeWhile(({ tick }) => !tick.ended),
    takeUntil(aborted(signal)),
  );
  await lastValueFrom(batches, { defaultValue: null }).finally(() => committing);
  if (record.ended) await writer.settle();
  return record;
}

const namesOf = ({ files }: ReplayRecord) => files.map(({ name }) => name).join(", ");

/** By the hour, since official files spill an hour or two into the next month's first date. */
function overlapWarning(others: readonly ReplayRecord[], log: Log): (batch: Batch) => void {
  const replayed = new Map(others.flatMap((other) => other.hours.map((hour) => [hour, other] as const)));
  return ({ facts }) => {
    for (const fact of replayed.size === 0 ? [] : facts) {
      const other = fact.kind === "departure" && replayed.get(Math.floor(fact.trip.startMs / HOUR_MS));
      if (!other) continue;
      log.warn(
        `This replay overlaps a period already replayed from ${namesOf(other)}; a trip that is in both counts twice.`,
      );
      return replayed.clear();
    }
  };
}
