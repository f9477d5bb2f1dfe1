/** Decides what a new replay holds and which replays it replaces, or refuses it. Nothing here writes to Kafka. */

import type { PipelineInput } from "../../control/pipeline.ts";
import { isReplacement, replacementId } from "../../control/replacements.ts";
import { type Calendar, datesText } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import type { Warning } from "../../domain/warning.ts";
import { type DateContents, namesOf, type ReplayRecord } from "../../schemas/control.ts";
import type { InputFile } from "../input/input.ts";
import { contentsOf, daysLacking, sharedDays } from "../replay/contents.ts";
import { withoutDuplicates } from "../replay/duplicates.ts";
import { Sequencer } from "../replay/sequencer.ts";
import { countedBefore } from "./earlier-trips.ts";
import { type HashedFile, idOf, isIn, type SortedFiles, sourcesOf } from "./identity.ts";
import { countedWith, offsetsOf } from "./old-formats.ts";
import { type Holdings, holdingsOf } from "./published.ts";

export interface NewReplayOptions {
  readonly calendar: Calendar;
  readonly simulated: boolean;
  readonly replace?: boolean | undefined;
  /** The options with which the files are read, as JSON. */
  readonly readWith: string;
  /** The warnings from opening the files. */
  readonly warnings: readonly Warning[];
  readonly signal: AbortSignal;
}

export interface PlannedReplay {
  readonly record: ReplayRecord;
  readonly sources: readonly InputFile[];
}

/** The files that a command was given, and the pipeline's replays. */
export interface Situation extends SortedFiles {
  readonly input: PipelineInput;
  readonly files: readonly HashedFile[];
  readonly replays: readonly ReplayRecord[];
}

const refusal = (message: string) => new BicistreamError("INPUT_REPLAYED", message);

/** A replay of these files that replaces none. */
export async function planned(
  files: readonly HashedFile[],
  userKey: string | null | undefined,
  options: NewReplayOptions,
): Promise<PlannedReplay> {
  const record: ReplayRecord = {
    kind: "replay",
    id: idOf(files),
    order: Sequencer.ORDER,
    files: files.map(({ source, sha256 }) => ({ name: source.name, sha256 })),
    simulated: options.simulated,
    hourlyStarts: files.some(({ source }) => source.hourlyStarts),
    readWith: options.readWith,
    beganMs: Date.now(),
    published: 0,
    hours: [],
    dates: null,
    starts: null,
    unsealed: 0,
    sent: false,
    ended: false,
    replaces: [],
    replacedOffsets: [],
  };
  return {
    record,
    sources: await withoutDuplicates(sourcesOf(files, record, userKey), options.calendar, options.signal),
  };
}

/**
 * Plans the replay of the fresh files. It takes the place of the `outdated` replays, and with `replace` also of those
 * that it overlaps. A replaced replay of which all files were given passes them on to it.
 */
export async function newReplay(
  situation: Situation,
  outdated: readonly ReplayRecord[],
  options: NewReplayOptions,
): Promise<PlannedReplay> {
  const { input, files, replays, standing, known, fresh } = situation;
  refuseMixing(standing, options.simulated);
  const replaceable = options.replace ? standing : outdated.length > 0 ? known : [];
  const holdings = await holdingsOf(input, replaceable, options.calendar);
  // Each round may find one more replay to replace, whose files then change what the new one holds.
  for (const replaced = new Set(outdated); ; ) {
    const own = files.filter(
      (file) => fresh.includes(file) || known.some((replay) => replaced.has(replay) && isIn(replay, file)),
    );
    const plan = await planned(own, input.record.userKey, options);
    const found = options.replace ? await contentsOf(plan.sources, options) : null;
    const hadOwnFile = (replay: ReplayRecord) => own.some((file) => isIn(replay, file));
    const isOverlapped = (replay: ReplayRecord) =>
      sharedDays(holdings.get(replay.id)!.dates, found?.dates ?? []).size > 0 ||
      replays.some((other) => (other === replay || replay.replaces.includes(other.id)) && hadOwnFile(other));
    for (const replay of options.replace ? standing.filter(isOverlapped) : []) replaced.add(replay);
    // An unfinished replacement would otherwise stand beside this one, if it were ever finished.
    for (const replay of standing)
      if ([...replaced].some(({ id }) => replay.replaces.includes(id))) replaced.add(replay);
    if (known.some((replay) => replaced.has(replay) && !replay.files.every((file) => isIn(plan.record, file))))
      continue;

    if (found && replaced.size > 0)
      refuseLosses(plan.record, found, [...replaced].filter(hasCounted), holdings, options);
    const record = replaced.size > 0 ? replacing(plan.record, [...replaced], holdings) : plan.record;
    const others = standing.filter((replay) => !replaced.has(replay) && replay.id !== record.id);
    const clash = await countedBefore(input, others, { ...options, sources: plan.sources });
    if (clash && !options.replace) {
      const cure = "To put these files in the place of that replay, give --replace; --dry-run shows what would change.";
      throw refusal(`${clash.sentence} Nothing is published. ${cure}`);
    }
    const more = clash?.replay ?? (await countedWith(input, situation, record));
    if (!more) return { ...plan, record };
    replaced.add(more);
  }
}

/** An unfinished replacement is in no result. */
export const hasCounted = ({ id, sent }: ReplayRecord): boolean => sent || !isReplacement(id);

function refuseMixing(standing: readonly ReplayRecord[], simulated: boolean): void {
  const other = standing.find((replay) => replay.published > 0 && replay.simulated !== simulated);
  if (!other) return;
  const [theirs, ours] = simulated ? ["real", "simulated"] : ["simulated", "real"];
  const message = `The pipeline holds ${theirs} data (${namesOf(other)}), and these files are ${ours}; use another --name.`;
  throw new BicistreamError("INPUT_MIXED", message);
}

function refuseLosses(
  record: ReplayRecord,
  found: { dates: readonly DateContents[]; warnings: readonly Warning[] },
  replaced: readonly ReplayRecord[],
  holdings: ReadonlyMap<string, Holdings>,
  options: NewReplayOptions,
): void {
  const cut = [...options.warnings, ...found.warnings].find(({ code }) => code === "INCOMPLETE");
  if (cut)
    throw new BicistreamError("INPUT_INCOMPLETE", `The input is incomplete, so it replaces nothing. ${cut.message}`);
  // The same files lack nothing, even if other options give them other dates.
  for (const replay of replaced.filter(({ files }) => !files.every((file) => isIn(record, file)))) {
    const lacking = (["trips", "readings"] as const).flatMap((kind) => {
      const days = daysLacking(holdings.get(replay.id)!.dates, found.dates, kind);
      return days.length > 0 ? [`${kind === "trips" ? kind : "stock"} of ${datesText(days)}`] : [];
    });
    if (lacking.length === 0) continue;
    throw refusal(
      `These files would replace the replay of ${namesOf(replay)}, but lack its ${lacking.join(", and its ")}. ` +
        "Nothing is published. A replay is replaced whole, so give the files of those dates too.",
    );
  }
}

function replacing(
  record: ReplayRecord,
  replaced: readonly ReplayRecord[],
  holdings: ReadonlyMap<string, Holdings>,
): ReplayRecord {
  const inForce = replaced.filter(hasCounted);
  const replaces = [
    ...new Set([...replaced.map(({ id }) => id), ...inForce.flatMap((replay) => replay.replaces)]),
  ].sort();
  const replacedOffsets = inForce.flatMap((replay) => [
    ...offsetsOf(replay, holdings.get(replay.id)!),
    ...replay.replacedOffsets,
  ]);
  return { ...record, id: replacementId(record.id, record.readWith ?? "", ...replaces), replaces, replacedOffsets };
}
