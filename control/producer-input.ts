import { randomUUID } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { printable } from "../common/safe-text.ts";
import { BicistreamError } from "../domain/errors.ts";
import { isOfTables, isSameSystem, type System } from "../domain/system.ts";
import { isSameZone } from "../domain/zone.ts";
import type { Link } from "../kafka/link.ts";
import { findPipelineInput, openPipelineInput } from "./open.ts";
import { type PipelineInput, settledSystem } from "./pipeline.ts";

export interface ProducerSettings {
  readonly name: string;
  readonly partitions?: number | undefined;
  readonly system: System;
  /** True if the producer watches a feed or live trips, and false for a replay. */
  readonly live: boolean;
}

const holds = (name: string, what: string) =>
  new BicistreamError("PIPELINE_MISMATCH", `The pipeline ${name} holds ${printable(what)}; use another --name.`);

const described = ({ name, id, timeZone }: System) => `${name} (${id}, ${timeZone})`;
const holdsOther = (name: string, kept: System, given: System) =>
  holds(name, `data of ${described(kept)}, not of ${described(given)}`);

/** Finds or makes a pipeline's input, and declares the producer's system. Throws if it holds another system's data. */
export async function openProducerInput(link: Link, settings: ProducerSettings): Promise<PipelineInput> {
  const { name, partitions, system } = settings;
  const opening = openPipelineInput(link, { name, partitions, timeZone: system.timeZone, declaresSystem: true });
  const input = await opening.catch(async (error: unknown) => {
    // Another city's trips fail first on their time zone, but an error that names both systems is more useful.
    const found =
      error instanceof BicistreamError && error.code === "PIPELINE_MISMATCH" && (await findPipelineInput(link, name));
    const kept = found && (await settledSystem(found));
    throw kept && kept.id !== system.id && [kept, system].some(isOfTables) ? holdsOther(name, kept, system) : error;
  });
  const kept = await refuseOthers(input, settings);
  if (kept && isDeepStrictEqual({ ...kept }, { ...system })) return input;
  await input.control.declare({ kind: "system", id: randomUUID(), system });
  // Another producer may have declared its system in the meantime, and the first declaration counts.
  await refuseOthers(input, settings);
  return input;
}

/** Throws if the input holds another kind of source, or another system's data. Returns the system that it holds. */
export async function refuseOthers(input: PipelineInput, { system, live }: Pick<ProducerSettings, "system" | "live">) {
  await refuseOtherKind(input, live);
  const kept = await settledSystem(input);
  if (!kept || (isSameSystem(kept, system) && isSameZone(kept.timeZone, system.timeZone))) return kept;
  throw holdsOther(input.name, kept, system);
}

/** A replay ends and a live source does not, so the first claim settles which of the two a pipeline holds. */
export async function refuseOtherKind({ name, control }: PipelineInput, live: boolean): Promise<void> {
  const [first] = await control.declared("claim");
  if (!first || first.live === live) return;
  throw holds(
    name,
    first.live ? "a live feed or live trips, which a replay cannot join" : "files, which a live source cannot join",
  );
}
