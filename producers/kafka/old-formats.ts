/** Checks that a replay of format 1 or 2 can be told from the rest of its pipeline, so that it can be replaced. */

import { findPipeline } from "../../control/open.ts";
import type { PipelineInput } from "../../control/pipeline.ts";
import { MixedPanes, PaneSieve } from "../../control/proof/pane-sieve.ts";
import { PANES_START, PaneSpans } from "../../control/proof/pane-spans.ts";
import { isReplacement, Selection } from "../../control/replacements.ts";
import { Calendar } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { partitionsOf } from "../../kafka/offsets.ts";
import { partitionLog } from "../../kafka/partition-reader.ts";
import { namesOf, type OffsetRange, type ReplayRecord } from "../../schemas/control.ts";
import { Sequencer } from "../replay/sequencer.ts";
import type { SortedFiles } from "./identity.ts";
import type { Holdings } from "./published.ts";

const inseparable = (replay: ReplayRecord, why: string) =>
  new BicistreamError(
    "INPUT_REPLAYED",
    `An earlier release published ${namesOf(replay)}, and its movements ${why}. Nothing is published. Replay all files under another --name, or after "bicistream reset".`,
  );

export function offsetsOf(replay: ReplayRecord, { offsets }: Holdings): readonly OffsetRange[] {
  if (offsets) return offsets;
  throw inseparable(
    replay,
    "cannot be told from other records, because some are gone or another producer's are among them",
  );
}

/**
 * An earlier release may have counted an interrupted replay and the next one in the same panes. This folds nothing, but
 * sifts the pipeline's panes as a sink will. Returns a replay that must be replaced too, if all its files were given.
 */
export async function countedWith(
  input: PipelineInput,
  { standing, known }: SortedFiles,
  record: ReplayRecord,
): Promise<ReplayRecord | null> {
  const old = standing.find(({ id, order }) => order < Sequencer.ORDER && record.replaces.includes(id));
  const pipeline = old && (await findPipeline(input.link, input.name));
  if (!old || !pipeline) return null;
  const { link, panes, settings } = pipeline;
  const selection = new Selection([...standing.filter(({ id, sent }) => sent && isReplacement(id)), record]);
  const reading = { format: pipeline.record.format, calendar: new Calendar(settings.timeZone), log: link.client.log };
  try {
    for (const log of partitionsOf(panes).map((partition) => partitionLog(link, panes.name, partition))) {
      const [spans, sieve] = [new PaneSpans(log, PANES_START, reading), new PaneSieve(selection, log)];
      spans.values.learn(await pipeline.control.schemas());
      do spans.take(await spans.fetch(0), (found) => found.kind === "span" && sieve.counted(found.span));
      while (spans.reader.position < spans.reader.end);
    }
    return null;
  } catch (error) {
    if (!(error instanceof MixedPanes)) throw error;
    const other = standing.find(({ id }) => id === error.other);
    if (!other) throw inseparable(old, "were counted together with other records");
    if (known.includes(other)) return other;
    throw new BicistreamError(
      "INPUT_REPLAYED",
      `An earlier release counted ${namesOf(old)} together with ${namesOf(other)}, because one was interrupted. Nothing is published. Give the files of both.`,
    );
  }
}
