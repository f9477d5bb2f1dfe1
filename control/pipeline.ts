/** A pipeline in Kafka: its two halves, and what its first producer fixes. */

import { setTimeout as sleep } from "node:timers/promises";
import type { Settings } from "../domain/settings.ts";
import { BICIMAD, type System, unrecordedFeed } from "../domain/system.ts";
import { isSameZone } from "../domain/zone.ts";
import type { Link } from "../kafka/link.ts";
import { endOffsets } from "../kafka/offsets.ts";
import type { Topic } from "../kafka/outbox.ts";
import type { ControlLog, Declared } from "./control-log.ts";

/** The half of a pipeline that producers write to. Several analyses may read the same input. */
export interface PipelineInput {
  readonly name: string;
  readonly link: Link;
  readonly control: ControlLog;
  readonly record: Declared<"input">;
  readonly movements: Topic;
}

/** One analysis of an input, with its topics. */
export interface Pipeline {
  readonly name: string;
  readonly link: Link;
  readonly control: ControlLog;
  readonly record: Declared<"analysis">;
  readonly settings: Settings;
  readonly input: PipelineInput;
  readonly panes: Topic;
  readonly results: Topic;
  readonly alerts: Topic;
  readonly rejected: Topic;
  /** Absent unless the settings have a window. */
  readonly windows?: Topic;
}

const WAIT_MS = 100;

/** The pipeline's system, or null if no producer has started yet. */
export async function settledSystem({ link, control, record, movements }: PipelineInput): Promise<System | null> {
  // A producer declares its system, then claims the input, then writes records. We look in the reverse order, so if we
  // see a later step, we are sure to see the declaration too.
  const holdsRecords = (await endOffsets(link, movements)).some((end) => end > 0);
  const [claim] = await control.declared("claim");
  const systems = (await control.declared("system")).map(({ system }) => system);
  const [first] = systems;
  if (first)
    return systems.findLast(({ id, timeZone }) => id === first.id && isSameZone(timeZone, first.timeZone)) ?? first;
  // Format 1 declared no system.
  if (claim?.live) return unrecordedFeed(record.timeZone);
  return claim || holdsRecords ? { ...BICIMAD, timeZone: record.timeZone } : null;
}

/** The zone that the pipeline is bound to, or null while its first producer may still choose. */
export const fixedTimeZone = (input: PipelineInput, settled: System | null): string | null =>
  settled?.timeZone ?? (input.record.timeZoneIsOpen ? null : input.record.timeZone);

export const withSystem = (settings: Settings, system: System | null): Settings =>
  system ? { ...settings, system, timeZone: system.timeZone } : settings;

/** Waits for the first producer. Before it starts, there is nothing to count or show anyway. */
export async function settledSettings({ input, settings }: Pipeline, signal: AbortSignal): Promise<Settings> {
  for (;;) {
    const system = await settledSystem(input);
    if (system) return withSystem(settings, system);
    await sleep(WAIT_MS, undefined, { signal });
  }
}

/** Whether the input holds a live feed or live trips, and not replays. It waits until the first producer has said so. */
export async function holdsLiveSource(
  { link, control, movements }: PipelineInput,
  signal: AbortSignal,
): Promise<boolean> {
  for (;;) {
    // Our producers claim the input before they write to it, so we look in the reverse order.
    const holdsRecords = (await endOffsets(link, movements)).some((end) => end > 0);
    const [claim] = await control.declared("claim");
    if (claim || holdsRecords) return claim?.live ?? false;
    await sleep(WAIT_MS, undefined, { signal });
  }
}
