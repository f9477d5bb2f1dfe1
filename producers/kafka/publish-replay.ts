/** Brings a pipeline up to date with some files: it finishes their unfinished replays, and publishes the new files. */

import { counted, grouped } from "../../common/safe-text.ts";
import type { PipelineInput } from "../../control/pipeline.ts";
import { isUnsealed } from "../../control/standing.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { lackInput } from "../../domain/warning.ts";
import { Link } from "../../kafka/link.ts";
import { endOffsets } from "../../kafka/offsets.ts";
import { namesOf, type ReplayRecord } from "../../schemas/control.ts";
import { withoutDuplicates } from "../replay/duplicates.ts";
import { bounded } from "../replay/intake.ts";
import { Sequencer } from "../replay/sequencer.ts";
import { countedBefore } from "./earlier-trips.ts";
import { FencedWriter } from "./fenced-writer.ts";
import { type HashedFile, isIn, lastHolding, sortFiles, sourcesOf } from "./identity.ts";
import { type NewReplayOptions, newReplay, type PlannedReplay, type Situation } from "./new-replay.ts";
import { auditAll } from "./publisher.ts";
import { isProvenIn, locate, type Playing, ReplayStream } from "./replay-stream.ts";

export interface PublishOptions extends Playing, NewReplayOptions {
  /** Called with the id of the last replay, once it is certain that nothing is refused. */
  readonly onAccepted: (replay: string) => void | Promise<void>;
}

/**
 * Publishes what the topic lacks of the files, which may be all or nothing. Returns the record of their last replay.
 */
export async function publishFiles(
  input: PipelineInput,
  files: readonly HashedFile[],
  options: PublishOptions,
): Promise<ReplayRecord> {
  const link = new Link(input.link.client);
  const finished = new Set<string>();
  let writer: FencedWriter | undefined;
  try {
    for (;;) {
      // The checks come before the fence, so that a command which publishes nothing does not stop a running replay.
      const replays = await input.control.replays();
      const situation = { input, files, replays, ...sortFiles(files, replays, options) };
      const owed = await owedIn(situation, finished, options);
      if (owed.length + situation.fresh.length === 0) return await nothingToPublish(situation, options);
      const plan = await nextReplay(situation, owed[0], options);
      const isLast = owed.length + Math.sign(situation.fresh.length) === 1;

      if (!writer) {
        writer = await FencedWriter.open(input, link, false);
        // Until the fence, another replay could go on publishing.
        if (JSON.stringify(await input.control.replays()) !== JSON.stringify(replays)) continue;
      }
      tell(situation, plan.record, isLast);
      const stream = new ReplayStream(
        await begun(situation, plan.record, isLast, options),
        plan.sources,
        writer,
        options,
      );
      await stream.begin();
      if (isLast) await options.onAccepted(plan.record.id);
      const record = await stream.play();
      if (isLast || !record.ended) return record;
      finished.add(record.id);
    }
  } finally {
    link.close();
  }
}

/**
 * The known replays that are unfinished, or whose warnings are out of date. With no new file, also those that lack
 * records.
 */
async function owedIn({ input, known, fresh }: Situation, finished: ReadonlySet<string>, options: PublishOptions) {
  const owed: { record: ReplayRecord; isWhole: boolean }[] = [];
  for (const record of known.filter((replay) => !isUnsealed(replay) && !finished.has(replay.id))) {
    // The same files may come again with a damaged file beside them left out or repaired, and are then complete.
    const lacked = lackInput(record.warnings?.slice(0, record.openingWarnings));
    const isNews = lacked
      ? !lackInput(options.warnings)
      : lackInput(options.warnings) && fresh.length === 0 && record === known.at(-1);
    const isWhole =
      record.ended &&
      ((fresh.length > 0 && !isNews) ||
        isProvenIn(await auditAll(input.link, input.movements, locate(record), null), record));
    if (isNews || !isWhole) owed.push({ record, isWhole });
  }
  return owed;
}

async function nextReplay(
  situation: Situation,
  owed: { record: ReplayRecord; isWhole: boolean } | undefined,
  options: PublishOptions,
): Promise<PlannedReplay> {
  const { input, files, standing } = situation;
  if (!owed) return newReplay(situation, [], options);
  const { record, isWhole } = owed;
  if (record.order > Sequencer.ORDER)
    throw new BicistreamError("PIPELINE_MISMATCH", "A newer bicistream began this replay; finish it with that one.");
  // We no longer know an earlier release's order and encoding, so a new replay of the same files takes its place.
  if (record.order < Sequencer.ORDER && !isWhole)
    return newReplay({ ...situation, fresh: [] }, [record], { ...options, replace: false });

  const sources = await withoutDuplicates(
    sourcesOf(files, record, input.record.userKey),
    options.calendar,
    options.signal,
  );
  const others = standing.filter(({ id }) => id !== record.id && !record.replaces.includes(id));
  const clash = !record.sent && (await countedBefore(input, others, { ...options, sources }));
  if (clash)
    throw new BicistreamError(
      "INPUT_REPLAYED",
      `${clash.sentence} Nothing is published. Give --replace, with the files that you want for those dates.`,
    );
  return { record, sources };
}

/**
 * The record with which a replay begins, or goes on. The last replay of a command keeps the warnings from opening its
 * files.
 */
async function begun(
  { input, replays }: Situation,
  found: ReplayRecord,
  isLast: boolean,
  { warnings }: PublishOptions,
): Promise<ReplayRecord> {
  // If no other replay is known, the control topic may have lost this replay's record. So any movements in the topic
  // may belong to this replay, and the search starts at offset 0.
  const starts =
    found.starts ?? (await endOffsets(input.link, input.movements)).map((end) => (replays.length > 0 ? end : 0));
  const opening = bounded(isLast ? warnings : warnings.filter(({ code }) => code !== "INCOMPLETE"));
  const ofRows = found.sent ? (found.warnings ?? []).slice(found.openingWarnings) : [];
  return { ...found, starts, ended: false, warnings: [...opening, ...ofRows], openingWarnings: opening.length };
}

const MOST_NAMED = 24;

function namesIn(files: readonly HashedFile[]): string {
  const names = files
    .slice(0, MOST_NAMED)
    .map(({ source }) => source.name)
    .join(", ");
  return files.length > MOST_NAMED ? `${names} and ${grouped(files.length - MOST_NAMED)} more` : names;
}

/** Says what the replay goes on with, replaces and leaves out. */
function tell({ input, files, standing }: Situation, record: ReplayRecord, isLast: boolean): void {
  const { log } = input.link.client;
  const others = files.filter((file) => !isIn(record, file));
  if (isLast && others.length > 0)
    log.info(`Leaving out ${counted(others.length, "file")} that ${input.name} has had before: ${namesIn(others)}.`);
  if (record.published > 0 && !record.ended)
    log.info(`Going on with an unfinished replay, after ${counted(record.published, "record")}.`);
  for (const other of standing.filter(({ id }) => id !== record.id)) {
    if (record.replaces.includes(other.id))
      log.info(`Replacing the replay of ${namesOf(other)}. The results stay as they are until the new one is proven.`);
    else if (isLast && !other.ended && other.published > 0)
      log.warn(`The replay of ${namesOf(other)} is unfinished, and so are the results until it is run again.`);
  }
}

async function nothingToPublish({ input, files, standing }: Situation, options: PublishOptions): Promise<ReplayRecord> {
  const { log } = input.link.client;
  const last = lastHolding(files, standing)!;
  const replaced = files.filter((file) => !standing.some((replay) => isIn(replay, file)));
  await options.onAccepted(last.id);
  log.info(`This content was already replayed into ${input.name}, so nothing is published.`);
  if (replaced.length > 0) log.warn(`Leaving out what has been replaced: ${namesIn(replaced)}.`);
  if ((last.readWith ?? options.readWith) !== options.readWith)
    log.warn("It was read with other options. To read it with these, give --replace.");
  return last;
}
