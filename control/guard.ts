/**
 * Checks that stop a stage whose topics were deleted or changed. Otherwise it would hang, or give totals that are too
 * low.
 */

import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Observable } from "rxjs";
import { partsOf } from "../analyses/own/differences.ts";
import { task } from "../common/tasks.ts";
import { BicistreamError } from "../domain/errors.ts";
import { setFilters } from "../domain/filters.ts";
import { partitionCounts } from "../kafka/admin.ts";
import type { Link } from "../kafka/link.ts";
import { endOffset, partitionsOf } from "../kafka/offsets.ts";
import type { Topic } from "../kafka/outbox.ts";
import { PartitionReader } from "../kafka/partition-reader.ts";
import type { SettingsRecord } from "../schemas/control.ts";
import type { Pipeline, PipelineInput } from "./pipeline.ts";

const CHECK_EVERY_MS = 2000;

export const damaged = (what: string): BicistreamError =>
  new BicistreamError(
    "PIPELINE_DAMAGED",
    `${what}, so results could no longer be exact; use "bicistream reset" and replay again.`,
  );

/** Throws if a topic is gone, or has another number of partitions than it was made with. */
export async function checkIntact(link: Link, topics: readonly Topic[]): Promise<void> {
  const counts = await partitionCounts(
    link,
    topics.map(({ name }) => name),
  );
  for (const { name, partitions, mayHaveSpare } of topics) {
    const count = counts.get(name);
    // This broker's metadata may only be out of date. `endOffset` retries, and throws if the topic is really gone.
    if (count === undefined) await endOffset(link, name, 0);
    else if (count !== partitions && !mayHaveSpare)
      throw damaged(`The topic ${name} now has ${count} partitions instead of ${partitions}`);
  }
}

/**
 * Throws if a partition is empty. Use it for a topic whose partitions have all been written to: an empty partition then
 * means that the topic was deleted, and that some other client created it again.
 */
export async function checkUnemptied(link: Link, topic: Topic): Promise<void> {
  const ends = await Promise.all(
    partitionsOf(topic).map((partition) => endOffset(link, topic.name, partition, "untransacted")),
  );
  if (ends.includes(0)) throw damaged(`The topic ${topic.name} was deleted and made anew`);
}

/** Fails when a topic is deleted or repartitioned, or the pipeline or its input is reset. Never completes. */
export function guard(watched: Pipeline | PipelineInput): Observable<never> {
  const halves = "input" in watched ? [watched.input, watched] : [watched];
  const topics = halves.flatMap((half) =>
    "input" in half
      ? [half.panes, half.results, half.alerts, half.rejected, ...(half.windows ? [half.windows] : [])]
      : [half.movements],
  );
  return task(async (signal) => {
    for (;;) {
      await sleep(CHECK_EVERY_MS, undefined, { signal });
      await checkIntact(watched.link, topics);
      for (const { name, control, record } of halves) {
        if (!(await control.holds(record))) throw damaged(`The pipeline ${name} was reset while in use`);
      }
    }
  });
}

const PREFIX = "seal/";

/**
 * A processor may declare its settings long after the pipeline was made, so that record can be lost when the control
 * topic loses its tail. The key of every seal in the panes holds a hash of the settings. A processor whose settings
 * have the same hash can therefore safely declare them again.
 */
export function sealKeyOf({ inputId, settings }: Pick<SettingsRecord, "inputId" | "settings">): string {
  const filters = setFilters(settings.filters);
  const own = (settings.ownTables ?? []).map((table) => [table.name, partsOf(table)]);
  const counted = [inputId, filters, settings.analyses, ...own, ...(settings.windows ?? [])];
  const hash = createHash("sha256").update(JSON.stringify(counted));
  return PREFIX + hash.digest("hex").slice(0, 16);
}

/** The key of the first seal in the panes. Null if there is none, or if format 1's panes come before it. */
export async function storedSealKey(link: Link, panes: Topic): Promise<string | null> {
  for (const partition of partitionsOf(panes)) {
    for await (const records of new PartitionReader(link, panes.name, partition, 0).toEnd()) {
      const key = records.find(({ key }) => key?.startsWith(PREFIX) || /^\d+$/.test(key ?? ""))?.key;
      if (key) return key.startsWith(PREFIX) ? key : null;
    }
  }
  return null;
}
