import { Calendar } from "../domain/calendar.ts";
import { BicistreamError } from "../domain/errors.ts";
import {
  BICIMAD,
  isBicimad,
  isOfTables,
  type System,
  type SystemOptions,
  tableSystem,
  withOptions,
} from "../domain/system.ts";

/**
 * The bike-share system that live trips belong to. It must be known before the first trip arrives, so it comes from the
 * options or from an earlier run (`kept`).
 */
export function liveSystem(options: SystemOptions, kept: System | null, keptZone: string | null): System {
  const named = options.system === undefined ? null : tableSystem(options.system, BICIMAD.timeZone);
  const system = named ?? (kept && isOfTables(kept) ? kept : BICIMAD);
  const timeZone = options.timeZone ?? keptZone ?? (isBicimad(system) ? system.timeZone : null);
  if (timeZone === null)
    throw new BicistreamError("USAGE", "Live trips of a system other than BiciMAD need --time-zone.");
  return withOptions(system, { ...options, timeZone: new Calendar(timeZone).timeZone });
}

export const isAssumed = (system: System, options: SystemOptions): boolean => isBicimad(system) && !options.system;
