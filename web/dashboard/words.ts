import type { AlertKind } from "../../domain/alert.ts";
import { type Station, type Stations, stationLabel } from "../../domain/station.ts";
import type { Absence } from "../../domain/stock.ts";
import { counted, printable } from "../../domain/text.ts";
import type { Stock } from "../../monitor/protocol.ts";

export const nameOf = (stations: Stations, id: string): string => printable(stationLabel(stations, id));

/** The number on the street sign is not the id, so each is called what it is. */
export const factsOf = ({ id, number, district }: Station): string =>
  printable([number && `No. ${number}`, district, `id ${id}`].filter(Boolean).join(" · "));

export const signed = (count: number): string => (count > 0 ? `+${count}` : String(count).replace("-", "−"));
export const percent = (chance: number): string => `${Math.min(99, Math.round(100 * chance))}%`;

export function deficitText(deficit: number): string {
  if (deficit === 0) return "level since midnight";
  return `${deficit > 0 ? "lost" : "gained"} ${counted(Math.abs(deficit), "bike")} since midnight`;
}

export function stockText({ state, bikes, freeDocks, ebikes, disabledBikes }: Stock): string {
  if (state === "closed") return "closed";
  const parts = [
    counted(bikes, "bike") + (ebikes ? ` (${ebikes} electric)` : ""),
    disabledBikes && `${disabledBikes} disabled`,
    state === "no_returns" ? "takes no returns" : freeDocks !== null && counted(freeDocks, "free dock"),
  ];
  return parts.filter(Boolean).join(", ");
}

export const ABSENCE_TEXTS: Record<Absence["reason"], string> = {
  silent: "It has not reported for over a day, so its counts are not trusted and it gets no van.",
  retired: "It has left the feed.",
};

export const ALERT_NAMES: Record<AlertKind, string> = {
  deficit: "Deficit",
  surplus: "Surplus",
  low: "Low",
  crowded: "Crowded",
  empty: "Empty",
  no_returns: "No returns",
  full: "Full",
  closed: "Closed",
};
