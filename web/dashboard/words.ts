import type { AlertKind } from "../../domain/alert.ts";
import { type Station, type Stations, stationLabel } from "../../domain/station.ts";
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

export function stockText({ state, bikes, freeDocks }: Stock): string {
  if (state === "closed") return "closed";
  return freeDocks === null ? counted(bikes, "bike") : `${counted(bikes, "bike")}, ${counted(freeDocks, "free dock")}`;
}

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
