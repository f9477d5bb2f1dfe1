/** The transport with no broker: a source calls one processor, which calls the fold. */

import { existsSync } from "node:fs";
import { concat, filter, map, type Observable, of, takeUntil, tap } from "rxjs";
import { aborted } from "../../common/tasks.ts";
import type { AlertLevels } from "../../domain/alert.ts";
import { usage } from "../../domain/errors.ts";
import type { Emission, Pane } from "../../domain/pane.ts";
import { Processor } from "../../processors/processor.ts";
import type { Batch, Batches } from "../../producers/batches.ts";
import { withoutDuplicates } from "../../producers/replay/duplicates.ts";
import { bounded, Intake } from "../../producers/replay/intake.ts";
import { replay } from "../../producers/replay/replay.ts";
import { asRead, type FileReading, inOrder } from "../../producers/replay/timeline.ts";
import { Fold } from "../../state/fold.ts";
import { TemporaryStore } from "../../state/store/temporary-store.ts";
import type { Totals } from "../../state/totals.ts";
import type { Context } from "../context.ts";
import { givenLevels, type LevelOptions, levelsOf, type ReplaceOptions, type StateOptions } from "../options/shared.ts";
import type { Outputs } from "../outputs/outputs.ts";
import { NOTHING_HELD, type OpenFiles, type Transport } from "../run.ts";
import type { Folding, History } from "./history/history.ts";

const ID = "embedded";
const BEAT_MS = 200;
const BATCH_SIZE = 20_000;

export interface EmbeddedOptions extends LevelOptions, ReplaceOptions, Partial<StateOptions> {}

/** A replay is folded in a temporary store. A live source is folded into the history in the result folder. */
export function embedded(context: Context, options: EmbeddedOptions): Transport {
  const levels = givenLevels(options);
  if (options.replace || options.dryRun)
    throw usage(
      "--replace and --dry-run are for a pipeline in Kafka, so give --brokers. With no broker, each run replaces all results.",
    );
  let history: History | undefined;
  const openHistory = async (outputs: Outputs) =>
    new (await import("./history/history.ts")).History(context, await outputs.folder(), options.state);

  return {
    async held(kind, outputs) {
      const exists = kind !== "files" && [options.out, options.state].some((path) => path && existsSync(path));
      if (exists) history = await openHistory(outputs);
      levelsOf(levels, history?.levels);
      return history?.held() ?? NOTHING_HELD;
    },
    async carry(source, outputs) {
      if (source.kind === "files") return outputs.follow(await replayed(context, source, levelsOf(levels), outputs));

      history ??= await openHistory(outputs);
      const { folding, start, saveBookmarks } = history.resume(source, levelsOf(levels, history.levels));
      outputs.notifyFrom({ commit: saveBookmarks, findTrouble: () => context.vitals.trouble });
      const batches = source.batches(start);
      // Where the source begins is saved before any output says that it is watched.
      folding.commit([]);
      // What the store holds is shown at once, without waiting for news.
      const stored = of(folding.fold).pipe(filter(({ version }) => version > 0));
      return outputs.follow(concat(stored, folded(context, batches, folding)));
    },
  };
}

/** Returns a function that passes each batch through one processor, and gives the emissions for this fold. */
export function processorFor(fold: Fold): (batch: Batch) => Emission[] {
  const processor = new Processor(fold.settings, fold.calendar);
  let offset = fold.lastOffset(0);
  return ({ facts, tick }) => {
    const emissions: Emission[] = [];
    const emit = (panes: Pane[] | null, row: number) =>
      panes && emissions.push({ partition: 0, offset: offset + 1 + row, panes });
    processor.handleAll(facts, emit);
    emit(processor.handle(tick), facts.length);
    offset += facts.length + 1;
    return emissions;
  };
}

/** Emits the totals after each batch. */
function folded({ vitals, signal }: Context, batches: Batches, { fold, commit }: Folding): Observable<Totals> {
  const emissionsOf = processorFor(fold);
  return batches((batch) => {
    commit(emissionsOf(batch), batch);
    vitals.records += batch.facts.length + 1;
  }).pipe(
    map(() => fold),
    takeUntil(aborted(signal)),
  );
}

/** If only the final totals matter, the facts come in the order of the rows. Otherwise they come in order of time. */
async function replayed(context: Context, source: OpenFiles, levels: AlertLevels, { isWatched }: Outputs) {
  const { files, pace, startAtMs } = source;
  const elsewhere = source.reading?.share?.(files) ? source.reading : null;
  const { timeline, notes } = elsewhere ?? readHere(source, isWatched ? inOrder : asRead, context.signal);

  const store = new TemporaryStore();
  context.defer(() => store.close());
  const fold = new Fold({ ...source, levels, partitions: 1, store });
  fold.simulated = source.simulated;
  const commit = (emissions: readonly Emission[]) => {
    for (const emission of emissions) fold.fold(emission);
    if (!fold.clock.hasEnded(ID)) return;
    const { hours, warnings } = notes();
    fold.noteReplays([{ id: ID, ended: true, hours, warnings: bounded([...source.warnings, ...warnings]) }]);
  };

  const batchSize = isWatched ? BATCH_SIZE : 1;
  const batches = replay(timeline, { id: ID, pace, startAtMs, beatMs: BEAT_MS, batchSize, isUnwatched: !isWatched });
  return folded(context, (publish) => batches(publish).pipe(tap(source.onBatch)), { fold, commit });
}

function readHere({ files, calendar }: OpenFiles, read: typeof asRead, signal: AbortSignal): FileReading {
  const intake = new Intake();
  async function* timeline() {
    yield* read(await withoutDuplicates(files, calendar, signal), intake);
  }
  return { timeline: timeline(), notes: () => intake.notes() };
}
