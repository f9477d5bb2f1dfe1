/**
 * Finds a pipeline in Kafka, or makes it. Stages may do so in any order, and at the same time. A pipeline has two
 * halves, each with its own declaration: the input (the movements) and the analysis (the panes and the output topics).
 *
 * Topics are created first and declared afterwards. So if a declared topic is missing, it was deleted. We never create
 * it again, because an empty topic would look like a pipeline with no data.
 */
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { ANALYSIS_NAMES } from "../analyses/list.ts";
import { BicistreamError } from "../domain/errors.ts";
import { areSameFilters, filterChange } from "../domain/filters.ts";
import { gaveOrigins, isDistrictOfOrigins, type Settings } from "../domain/settings.ts";
import { refuseFinerWindows, windowOptions } from "../domain/window.ts";
import { DEFAULT_TIME_ZONE, isSameZone } from "../domain/zone.ts";
import { type NewTopic, partitionCounts } from "../kafka/admin.ts";
import type { Link } from "../kafka/link.ts";
import { endOffsets } from "../kafka/offsets.ts";
import { FORMAT, namesOf, unsealedIn } from "../schemas/control.ts";
import { ControlLog, type Declared } from "./control-log.ts";
import { checkIntact, checkUnemptied, damaged, sealKeyOf, storedSealKey } from "./guard.ts";
import { topicName } from "./names.ts";
import { withOwnTables } from "./own-tables.ts";
import {
  fixedTimeZone,
  type Pipeline,
  type PipelineInput,
  settledSettings,
  settledSystem,
  withSystem,
} from "./pipeline.ts";
import { unreplaced } from "./replacements.ts";
import { controlTopic, movementsTopic, prepareTopics, resultTopics, warnOfSettings } from "./topics.ts";

const WAIT_MS = 250;

export interface InputSettings {
  readonly name: string;
  /** Used only if the topics do not exist yet. */
  readonly partitions?: number | undefined;
  /** If not given, the pipeline's own zone is used. A new pipeline then lets its first producer choose the zone. */
  readonly timeZone?: string | undefined;
  /** True if the caller is a producer that is about to declare a system, and so may choose the zone. */
  readonly declaresSystem?: boolean;
}

export async function openPipelineInput(
  link: Link,
  { name, partitions, timeZone, declaresSystem }: InputSettings,
): Promise<PipelineInput> {
  const control = new ControlLog(link, name);
  const movements = movementsTopic(name, partitions);
  const record = await establish(link, control, "input", [movements, controlTopic(name)], async (made) => {
    const [analysis] = await control.declared("analysis");
    if (analysis && analysis.input !== name)
      throw mismatch(name, `reads the movements of ${analysis.input}, not its own`);
    const zone = { timeZone: timeZone ?? DEFAULT_TIME_ZONE, timeZoneIsOpen: timeZone === undefined };
    await control.declare({
      kind: "input",
      format: FORMAT,
      id: randomUUID(),
      partitions: made,
      userKey: randomUUID(),
      ...zone,
    });
  });
  const input = await checkedInput(link, control, record);
  const fixed = fixedTimeZone(input, await settledSystem(input)) ?? (declaresSystem ? undefined : record.timeZone);
  if (timeZone && fixed && !isSameZone(timeZone, fixed))
    throw mismatch(name, `has the time zone ${fixed}, not ${timeZone}`);
  if (partitions !== undefined && partitions !== record.partitions) {
    link.client.log.warn(
      `The pipeline ${name} already has ${record.partitions} partitions, so --partitions is ignored.`,
    );
  }
  return input;
}

/** Finds or makes the analysis. The first processor fixes its settings, and a processor with others is refused. */
export async function openPipeline(input: PipelineInput, name: string, settings: Settings): Promise<Pipeline> {
  const { link } = input;
  const { id: inputId, partitions } = input.record;
  const control = name === input.name ? input.control : new ControlLog(link, name);
  const topics = [
    ...Object.values(resultTopics(name, partitions, settings.windows)),
    ...(name === input.name ? [] : [controlTopic(name)]),
  ];
  const record = await establish(link, control, "analysis", topics, async () => {
    const stored = await storedSealKey(link, resultTopics(name, partitions).panes);
    if (stored !== null && stored !== sealKeyOf({ inputId, settings }))
      throw mismatch(name, "holds panes that were counted with other filters, windows or tables");
    for (const replay of unreplaced(await input.control.replays(), ({ ended }) => ended))
      if (replay.hourlyStarts) refuseFinerWindows(settings.windows, namesOf(replay));
    await control.declare({
      kind: "analysis",
      format: FORMAT,
      id: randomUUID(),
      input: input.name,
      inputId,
      partitions,
      settings,
    });
  });
  if (record.input !== input.name) throw mismatch(name, `reads the movements of ${record.input}, not of ${input.name}`);
  const [fixed, wanted] = [record.settings.filters, settings.filters];
  // Such a pipeline goes on as it began. Its results say what it keeps, and how to count the district itself.
  const isAsBegun = isDistrictOfOrigins(record.settings) && gaveOrigins(wanted, fixed);
  if (!isAsBegun && !areSameFilters(fixed, wanted)) {
    const [before, after] = filterChange(fixed, wanted);
    throw mismatch(name, `has its filters fixed (${before}), and these differ (${after})`);
  }
  checkWindows(name, input.name, record.settings.windows, settings.windows);
  // Only a processor is refused for this. The other stages can still show, write or remove what the pipeline holds.
  const counted = record.settings.analyses;
  const unknown = counted.filter((analysis) => !ANALYSIS_NAMES.includes(analysis));
  if (unknown.length > 0) throw mismatch(name, `counts tables that this version does not know (${unknown.join(", ")})`);
  const newer = settings.analyses.filter((analysis) => !counted.includes(analysis));
  if (newer.length > 0) {
    link.client.log.warn(
      `The pipeline ${name} is older than some tables (${newer.join(", ")}), and goes on without them. To have them, count its movements again with "bicistream process --name NEW --input ${input.name}".`,
    );
  }
  return withOwnTables(await checkedPipeline(input, control, record), settings.ownTables ?? [], "processor");
}

/** Panes hold only the steps that their own windows need, so another window must count the movements again. */
function checkWindows(name: string, input: string, fixed: readonly string[] = [], wanted: readonly string[] = []) {
  if (fixed.join() === wanted.join()) return;
  const [before, after] = [fixed, wanted].map((names) => windowOptions(names) || "none");
  const second = `bicistream process --name NEW --input ${input} ${windowOptions(wanted)}`.trim();
  const message = `The pipeline ${name} has its windows fixed (${before}), and these differ (${after}); use the same options. For other windows, start a second analysis: "${second}".`;
  throw new BicistreamError("PIPELINE_MISMATCH", message);
}

/** A pipeline's input, if a stage has made it. Changes nothing. */
export async function findPipelineInput(link: Link, name: string): Promise<PipelineInput | null> {
  const control = new ControlLog(link, name);
  const record = await firstDeclared(link, control, "input");
  return record ? checkedInput(link, control, record) : null;
}

/** A pipeline, if a processor has made it. Changes nothing. */
export async function findPipeline(link: Link, name: string): Promise<Pipeline | null> {
  const control = new ControlLog(link, name);
  const record = await firstDeclared(link, control, "analysis");
  if (!record) return null;
  const input = await findPipelineInput(link, record.input);
  if (!input) throw inputReset(name, record.input);
  return checkedPipeline(input, control, record);
}

/** Waits until the pipeline exists and has had a producer, so that its settings hold the system and the time zone. */
export async function awaitPipeline(link: Link, name: string, signal: AbortSignal): Promise<Pipeline> {
  const pipeline = await awaitFound(link, name, signal, () => findPipeline(link, name));
  return { ...pipeline, settings: await settledSettings(pipeline, signal) };
}

/** Looks for a pipeline, or a half of one, until another stage has made it. */
export async function awaitFound<Found>(
  link: Link,
  name: string,
  signal: AbortSignal,
  find: () => Promise<Found | null>,
): Promise<Found> {
  for (let tries = 0; ; tries++) {
    const found = await find();
    if (found) return found;
    if (tries === 4) link.client.log.info(`Waiting for the pipeline ${name}, which its first processor will make.`);
    await sleep(WAIT_MS, undefined, { signal });
  }
}

export const noPipeline = (what: string): BicistreamError =>
  new BicistreamError(
    "PIPELINE_MISSING",
    `There is no ${what} in this cluster; check --name, or start with "bicistream run".`,
  );

/**
 * The first declaration of this kind. Undefined if that half of the pipeline does not exist, or is still being made.
 */
async function firstDeclared<Kind extends "input" | "analysis">(
  link: Link,
  control: ControlLog,
  kind: Kind,
): Promise<Declared<Kind> | undefined> {
  const name = topicName(control.name, kind === "input" ? "movements" : "panes");
  const look = async () =>
    (await partitionCounts(link, [control.topic])).size > 0 ? (await control.declared(kind))[0] : undefined;
  const found = await look();
  const partitions = found ? undefined : (await partitionCounts(link, [name])).get(name);
  if (partitions === undefined || (await endOffsets(link, { name, partitions })).every((end) => end === 0))
    return found;
  // A stage that started with us may have declared the topics, and written to them, since we looked.
  const late = await look();
  if (late) return late;
  // Only the control topic's tail is lost, so the next processor can declare its settings again.
  const isTail = kind === "analysis" && (await firstDeclared(link, control, "input")) !== undefined;
  if (isTail && (await storedSealKey(link, { name, partitions }))) return undefined;
  throw damaged(`The topic ${name} holds records, but ${control.topic} was deleted or knows nothing of them`);
}

/**
 * Returns the first declaration of this kind. If there is none, it creates the topics and calls `declare` with the
 * number of partitions that the first topic really has.
 */
async function establish<Kind extends "input" | "analysis">(
  link: Link,
  control: ControlLog,
  kind: Kind,
  topics: readonly NewTopic[],
  declare: (partitions: number) => Promise<void>,
): Promise<Declared<Kind>> {
  const existing = await firstDeclared(link, control, kind);
  if (existing) {
    await warnOfSettings(link, topics);
    return existing;
  }
  const counts = await prepareTopics(link, topics, { arePartitionsFixed: kind === "analysis" });
  const { name, partitions } = topics[0]!;
  if ((await control.declared(kind)).length === 0) await declare(counts.get(name) ?? partitions);
  return (await control.declared(kind))[0]!;
}

async function checkedInput(link: Link, control: ControlLog, record: Declared<"input">): Promise<PipelineInput> {
  const { name } = control;
  const movements = { name: topicName(name, "movements"), partitions: record.partitions };
  await checkIntact(link, [movements]);
  // A replay can send its spans again, but not what it published in format 1.
  const replays = await control.replays();
  if (replays.some(unsealedIn)) await checkUnemptied(link, movements);
  return { name, link, control, record, movements };
}

async function checkedPipeline(
  input: PipelineInput,
  control: ControlLog,
  record: Declared<"analysis">,
): Promise<Pipeline> {
  const { name } = control;
  const { inputId, partitions } = record;
  const settings = withSystem(record.settings, await settledSystem(input));
  if (inputId !== input.record.id) throw inputReset(name, input.name);
  const topics = resultTopics(name, partitions, settings.windows);
  await checkIntact(input.link, Object.values(topics));
  return { name, link: input.link, control, record, settings, input, ...topics };
}

const mismatch = (name: string, what: string) =>
  new BicistreamError("PIPELINE_MISMATCH", `The pipeline ${name} ${what}; use the same options, or another --name.`);

const inputReset = (name: string, input: string) =>
  new BicistreamError(
    "PIPELINE_DAMAGED",
    `The pipeline ${name} analyses ${input}, which was reset since; use "bicistream reset --name ${name}" and start again.`,
  );
