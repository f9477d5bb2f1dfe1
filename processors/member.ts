import { setTimeout as sleep } from "node:timers/promises";
import { EMPTY, lastValueFrom, merge, NEVER, type Observable, switchMap, takeUntil, tap } from "rxjs";
import { aborted, task } from "../common/tasks.ts";
import { guard, sealKeyOf } from "../control/guard.ts";
import { processGroup, processTransactionalId } from "../control/names.ts";
import { holdsLiveSource, type Pipeline, settledSettings } from "../control/pipeline.ts";
import { awaitProcessed, requestsOf, toCheckpoint, toCommitted } from "../control/standing.ts";
import { Calendar } from "../domain/calendar.ts";
import type { Settings } from "../domain/settings.ts";
import type { Vitals } from "../domain/vitals.ts";
import { Link } from "../kafka/link.ts";
import { Membership } from "../kafka/membership.ts";
import { committedOffsets } from "../kafka/offsets.ts";
import { partitionLog } from "../kafka/partition-reader.ts";
import { fence } from "../kafka/transaction.ts";
import { FORMAT } from "../schemas/control.ts";
import { eventReader } from "../schemas/events.ts";
import { paneSchema } from "../schemas/panes.ts";
import { type PartitionAccess, PartitionTask } from "./partition-task.ts";

const REQUESTS_POLL_MS = 2000;
/** How long a commit under way may take to finish once the partition is given up. */
const LAST_STEP_MS = 5000;

export interface MemberOptions {
  /** Stops when the newest replay has been processed on every partition, including the partitions of other members. */
  readonly untilDone: boolean;
  readonly vitals: Vitals;
  /** When it aborts, the member finishes its current step and leaves the group, and `runMember` resolves. */
  readonly signal: AbortSignal;
}

/** One member of the processors' consumer group: a task for each partition that it is given. */
export async function runMember(pipeline: Pipeline, { untilDone, vitals, signal }: MemberOptions): Promise<void> {
  const { name, input, control, panes } = pipeline;
  const { client } = pipeline.link;
  const group = processGroup(name);
  const membership = new Membership(client, group, input.movements);
  const shared = {
    format: pipeline.record.format,
    sealKey: sealKeyOf(pipeline.record),
    values: eventReader(),
    vitals,
    log: client.log,
  };
  const running = new Map<PartitionTask, Promise<void>>();
  vitals.measureLag = () => [...running.keys()].reduce((sum, { lag }) => sum + lag, 0);

  let requests = await requestsOf(pipeline);
  const hearRequests = task(async (stopped) => {
    for (;;) requests = await sleep(REQUESTS_POLL_MS, pipeline, { signal: stopped }).then(requestsOf);
  });

  // The group forms at once, but the time zone is known only after the first producer has started.
  let settling: Promise<Settings> | undefined;
  const own = (partition: number) =>
    task(async (revoked) => {
      settling ??= settledSettings(pipeline, signal);
      const settings = await settling;
      revoked.throwIfAborted();
      // Reading stops at once, but a commit may finish.
      const [reading, writing] = [new Link(client, revoked), new Link(client)];
      revoked.addEventListener("abort", () => setTimeout(writing.close, LAST_STEP_MS).unref());
      const access: PartitionAccess = {
        movements: partitionLog(reading, input.movements.name, partition),
        panes: partitionLog(writing, panes.name, partition),
        confirmOwnership: () => membership.confirmed(revoked),
        fence: () => fence(writing, processTransactionalId(name, partition)),
        checkpoint: async () =>
          toCheckpoint((await committedOffsets(reading, group, input.movements))[partition], control),
        sendCheckpoint: async (transaction, checkpoint) =>
          transaction.sendOffset(group, input.movements.name, await toCommitted(partition, checkpoint, control)),
        request: () => requests.get(partition) ?? null,
        schemas: () => input.control.schemas(),
        replays: () => input.control.replays(),
        isLive: () => holdsLiveSource(input, revoked),
      };
      const owner = new PartitionTask(access, { ...shared, settings, calendar: new Calendar(settings.timeZone) });
      running.set(
        owner,
        owner.run(revoked).finally(() => {
          running.delete(owner);
          writing.close();
        }),
      );
      await running.get(owner);
    });

  await declareFormat(pipeline);
  await control.announce([paneSchema]);
  const say = (partitions: readonly number[]) =>
    client.log.info({ partitions }, `Processing partitions ${partitions.join(", ")} of ${input.movements.name}.`);
  const work = membership.assignments.pipe(
    tap((partitions) => partitions.length > 0 && say(partitions)),
    switchMap((partitions) => merge(...partitions.map(own))),
  );
  const stop = merge(aborted(signal), untilDone ? done(pipeline) : NEVER);
  try {
    await lastValueFrom(merge(work, hearRequests, guard(pipeline)).pipe(takeUntil(stop)), { defaultValue: undefined });
  } finally {
    await Promise.allSettled([...running.values(), membership.left()]);
  }
}

/** Records the current format, so that an older release refuses the pipeline. It would count a repeated span twice. */
async function declareFormat({ control, record }: Pipeline): Promise<void> {
  const formats = [record, ...(await control.declared("format"))].map(({ format }) => format);
  if (!formats.includes(FORMAT)) await control.declare({ kind: "format", id: String(FORMAT), format: FORMAT });
}

function done(pipeline: Pipeline): Observable<unknown> {
  return pipeline.input.control.followReplays().pipe(
    switchMap((replays) => {
      const newest = replays.at(-1);
      // `sent` is enough, because the control topic may lose the `ended` record after the producer has exited.
      if (!newest?.ended && !newest?.sent) return EMPTY;
      return task<unknown>((signal, emit) => awaitProcessed(pipeline, newest.id, signal).then(emit));
    }),
  );
}
