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

/** Whose live trips these are. That must be settled before the first comes, so the options tell, or an earlier run. */
export function liveSystem(options: SystemOptions, kept: System | null, keptZone: string | null): System {
  const named = options.system === undefined ? null : tableSystem(options.system, BICIMAD.timeZone);
  const system = named ?? (kept && isOfTables(kept) ? kept : BICIMAD);
  const timeZone = options.timeZone ?? keptZone ?? (isBicimad(system) ? system.timeZone : null);
  if (timeZone === null)
    throw new BicistreamError("USAGE", "Live trips of a system other than BiciMAD need --time-zone.");
  return withOptions(system, { ...options, timeZone: new Calendar(timeZone).timeZone });
}

export const isAssumed = (system: System, options: SystemOptions): boolean => isBicimad(system) && !options.system;
