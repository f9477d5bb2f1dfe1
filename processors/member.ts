import {
  EMPTY,
  exhaustMap,
  filter,
  interval,
  lastValueFrom,
  merge,
  NEVER,
  type Observable,
  switchMap,
  takeUntil,
  tap,
} from "rxjs";
import { checkpointsOf } from "../control/checkpoint.ts";
import { guard } from "../control/guard.ts";
import { processGroup, processTransactionalId } from "../control/names.ts";
import type { Pipeline } from "../control/pipeline.ts";
import { settledSettings } from "../control/system.ts";
import { Calendar } from "../domain/calendar.ts";
import type { Settings } from "../domain/settings.ts";
import { aborted, task } from "../domain/tasks.ts";
import type { Vitals } from "../domain/vitals.ts";
import { Link } from "../kafka/link.ts";
import { Membership } from "../kafka/membership.ts";
import { committedOffsets } from "../kafka/offsets.ts";
import { PartitionReader } from "../kafka/partition-reader.ts";
import { fence } from "../kafka/transaction.ts";
import { eventReader } from "../schemas/events.ts";
import { paneSchema } from "../schemas/panes.ts";
import { type PartitionAccess, PartitionTask } from "./partition-task.ts";

const DONE_POLL_MS = 100;
/** How long a commit under way may take to finish once the partition is given up. */
const LAST_STEP_MS = 5000;

export interface MemberOptions {
  /** Stops once the newest replay is through on every partition, whoever owns it. */
  readonly untilDone: boolean;
  readonly vitals: Vitals;
  /** Finishes the step, leaves the group and resolves. */
  readonly signal: AbortSignal;
}

/** One member of the processors' consumer group: a task for each partition that it is given. */
export async function runMember(pipeline: Pipeline, { untilDone, vitals, signal }: MemberOptions): Promise<void> {
  const { name, input } = pipeline;
  const { client } = pipeline.link;
  const group = processGroup(name);
  const membership = new Membership(client, group, input.movements);
  const shared = {
    group,
    movementsTopic: input.movements.name,
    panesTopic: pipeline.panes.name,
    values: eventReader(),
    vitals,
    log: client.log,
  };
  const running = new Map<PartitionTask, Promise<void>>();
  vitals.measureLag = () => [...running.keys()].reduce((sum, { lag }) => sum + lag, 0);

  // The group forms at once, but the time zone is known only when the first producer has come.
  let settling: Promise<Settings> | undefined;
  const own = (partition: number) =>
    task(async (revoked) => {
      settling ??= settledSettings(pipeline, signal);
      const settings = await settling;
      revoked.throwIfAborted();
      // Reading stops at once, but a commit may finish.
      const writing = new Link(client);
      revoked.addEventListener("abort", () => setTimeout(writing.close, LAST_STEP_MS).unref());
      const owner = new PartitionTask(access(pipeline, partition, membership, writing, revoked), {
        ...shared,
        settings,
        calendar: new Calendar(settings.timeZone),
        partition,
      });
      running.set(
        owner,
        owner.run(revoked).finally(() => {
          running.delete(owner);
          writing.close();
        }),
      );
      await running.get(owner);
    });

  await pipeline.control.announce([paneSchema]);
  const say = (partitions: readonly number[]) =>
    client.log.info({ partitions }, `Processing partitions ${partitions.join(", ")} of ${input.movements.name}.`);
  const work = membership.assignments.pipe(
    tap((partitions) => partitions.length > 0 && say(partitions)),
    switchMap((partitions) => merge(...partitions.map(own))),
  );
  const stop = merge(aborted(signal), untilDone ? done(pipeline) : NEVER);
  try {
    await lastValueFrom(merge(work, guard(pipeline)).pipe(takeUntil(stop)), { defaultValue: undefined });
  } finally {
    await Promise.allSettled([...running.values(), membership.left()]);
  }
}

function access(
  pipeline: Pipeline,
  partition: number,
  membership: Membership,
  writing: Link,
  revoked: AbortSignal,
): PartitionAccess {
  const { name, input } = pipeline;
  const reading = new Link(writing.client, revoked);
  return {
    confirmOwnership: () => membership.confirmed(revoked),
    fence: () => fence(writing, processTransactionalId(name, partition)),
    committed: async () => (await committedOffsets(reading, processGroup(name), input.movements))[partition],
    reader: (from) => new PartitionReader(reading, input.movements.name, partition, from),
    schemas: () => input.control.schemas(),
  };
}

function done({ name, link, input }: Pipeline): Observable<unknown> {
  const isThrough = async (replay: string) =>
    (await checkpointsOf(link, name, input.movements)).every(({ ended }) => ended === replay);
  return input.control.followReplays().pipe(
    switchMap((replays) => {
      const newest = replays.at(-1);
      return newest?.ended ? interval(DONE_POLL_MS).pipe(exhaustMap(() => isThrough(newest.id))) : EMPTY;
    }),
    filter(Boolean),
  );
}
