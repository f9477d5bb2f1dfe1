/** What `--dry-run` shows. */
import { ascending, entry } from "../../common/collections.ts";
import type { PipelineInput } from "../../control/pipeline.ts";
import { dateText } from "../../domain/calendar.ts";
import type { Preview } from "../../domain/results.ts";
import { type DateContents, namesOf, type ReplayRecord } from "../../schemas/control.ts";
import { contentsOf } from "../replay/contents.ts";
import { type HashedFile, isIn, sortFiles } from "./identity.ts";
import { hasCounted, type NewReplayOptions, newReplay, planned } from "./new-replay.ts";
import { holdingsOf } from "./published.ts";

/**
 * Finds what publishing the files would change, and refuses what it would refuse. `input` is null for a new pipeline.
 */
export async function preview(
  input: PipelineInput | null,
  files: readonly HashedFile[],
  options: NewReplayOptions,
): Promise<Preview> {
  const replays = (await input?.control.replays()) ?? [];
  const sorted = sortFiles(files, replays, options);
  const { standing, known, fresh } = sorted;
  const userKey = input?.record.userKey;
  // An unfinished replay gives way to all that its files hold.
  const plans = [];
  for (const replay of known.filter(({ ended, sent }) => !ended && !sent)) {
    const plan = await planned(
      files.filter((file) => isIn(replay, file)),
      userKey,
      options,
    );
    plans.push({ ...plan, replaces: [replay.id, ...replay.replaces] });
  }
  if (fresh.length > 0) {
    const plan = await (input
      ? newReplay({ input, files, replays, ...sorted }, [], options)
      : planned(fresh, userKey, options));
    plans.push({ ...plan, replaces: plan.record.replaces });
  }
  const last = plans.at(-1);
  const going = plans.filter((plan) => plan === last || !last?.replaces.includes(plan.replaces[0]!));
  const isReplaced = ({ id }: ReplayRecord) => going.some(({ replaces }) => replaces.includes(id));

  const counted = standing.filter(hasCounted);
  const holdings = input && going.length > 0 ? await holdingsOf(input, counted, options.calendar) : null;
  const sums = new Map<number, Record<"before" | "after", { trips: number; readings: number; digest: number }>>();
  const none = () => ({ trips: 0, readings: 0, digest: 0 });
  const add = (when: "before" | "after", dates: readonly DateContents[] = []) => {
    for (const { day, trips, readings, digest } of dates) {
      const sum = entry(sums, day, () => ({ before: none(), after: none() }))[when];
      sum.trips += trips;
      sum.readings += readings;
      sum.digest = (sum.digest + digest) | 0;
    }
  };
  for (const replay of counted) {
    const { dates, isWhole = true } = holdings?.get(replay.id) ?? {};
    add("before", dates);
    if (!isReplaced(replay)) add("after", dates);
    else if (!isWhole)
      input?.link.client.log.warn(
        `Kafka no longer holds all of ${namesOf(replay)}, so its trips before are too few here.`,
      );
  }
  for (const plan of going) add("after", (await contentsOf(plan.sources, options)).dates);

  return {
    published: going.flatMap(({ record }) => record.files.map(({ name }) => name)),
    replaced: counted.filter(isReplaced).flatMap((replay) => replay.files.map(({ name }) => name)),
    dates: ascending(sums)
      .filter(([, { before, after }]) => JSON.stringify(before) !== JSON.stringify(after))
      .map(([day, { before, after }]) => ({
        date: dateText(day),
        tripsBefore: before.trips,
        tripsAfter: after.trips,
        readingsBefore: before.readings,
        readingsAfter: after.readings,
      })),
  };
}
