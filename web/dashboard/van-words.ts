/** Words about vans, for the dashboard and the driver's page. */

import { printable } from "../../common/safe-text.ts";
import { asLanguage } from "../../domain/language.ts";
import { stationNameIn } from "../../messages/data/index.ts";
import { timesIn } from "../../messages/formats.ts";
import { vanMessages } from "../../messages/index.ts";
import type { FleetView, Stop } from "../../vans/live/protocol.ts";
import { language } from "../language.ts";

export const t = vanMessages(language);

const taskOf = (bikes: number) => (bikes > 0 ? "load" : "leave");

export const taskText = (bikes: number): string => t(`task.${taskOf(bikes)}`, { count: Math.abs(bikes) });

export const stopName = ({ station, name }: Stop): string => printable(stationNameIn(language, station, name));

export function reasonText({ bikes, found, avoids }: Stop): string {
  const effect = avoids >= 1 ? "spares" : avoids > 0 ? "helps" : "prepares";
  return `${t("reason.found", { count: found })} ${t(`reason.${taskOf(bikes)}.${effect}`, { count: Math.round(avoids) })}`;
}

/** Why no new stops are given, or null while they are. */
export function pauseText({ state, trouble, opensMs, timeZone }: FleetView): string | null {
  if (state === "planning" || state === "working") return null;
  return t(`pause.${state}`, { time: timesIn(language, timeZone).time(opensMs ?? 0), cause: printable(trouble ?? "") });
}

/** The address of a van's page, or of the list of vans. It keeps `?lang=` if this page's address has it. */
export function driverAddress(van: number | null): string {
  const query = new URLSearchParams(van === null ? {} : { van: String(van) });
  if (asLanguage(new URLSearchParams(location.search).get("lang"))) query.set("lang", language);
  return `driver?${query}`;
}
