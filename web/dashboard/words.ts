import { printable } from "../../common/safe-text.ts";
import type { Station, Stations } from "../../domain/station.ts";
import { isFeed } from "../../domain/system.ts";
import type { Trouble } from "../../domain/vitals.ts";
import { stationNameIn } from "../../messages/data/index.ts";
import { amongOrigins } from "../../messages/filters/index.ts";
import { type Times, timesIn } from "../../messages/formats.ts";
import { dashboardMessages, troubleMessages } from "../../messages/index.ts";
import type { Setup, StockStatus, View } from "../../monitor/protocol.ts";
import { format, language } from "../language.ts";

export const t = dashboardMessages(language);

export const nameOf = (stations: Stations, id: string): string =>
  printable(stationNameIn(language, id, stations.get(id)?.name));

/** The number on the street sign is not the id, so each has its own label. */
export const factsOf = ({ id, number, district }: Station): string =>
  printable([number && t("station.number", { number }), district, t("station.id", { id })].filter(Boolean).join(" · "));

/** Shows at most 99%, because a forecast is never certain. */
export const chanceText = (chance: number): string => format.percent(Math.min(0.99, chance), 0);

/** The time, with its date only if that differs from the date that the page shows. */
export function whenText(timeMs: number, { times, atMs }: { times: Times; atMs: number }): string {
  const key = times.isSameDate(timeMs, atMs - 1) ? "when.today" : "when.earlier";
  return t(key, { time: times.time(timeMs), date: times.shortDate(timeMs) });
}

/** With these troubles, some counts still arrive. */
const PARTIAL_TROUBLES: readonly Trouble["kind"][] = [
  "no_ticks",
  "processors_stuck",
  "date_order_open",
  "duration_unit_open",
  "decimal_mark_open",
];

export function troubleOf({ kind: given, sinceMs = 0, detail = "" }: Trouble, { system, timeZone }: Setup) {
  // A source of trips is judged silent by its ticks alone, and its trips may still be arriving.
  const kind = given === "feed_silent" && system && !isFeed(system) ? "no_ticks" : given;
  const { time, shortDate } = timesIn(language, timeZone);
  return {
    effect: PARTIAL_TROUBLES.includes(kind) ? "behind" : "stopped",
    text: troubleMessages(language)(kind, { time: time(sinceMs), date: shortDate(sinceMs), detail: printable(detail) }),
  } as const;
}

/** The phrase that heads a deficit under `--origin`. A deficit that comes from stock needs none. */
export const amongOf = ({ setup, view }: { setup: Setup; view: View }): string | null =>
  view.deficitFrom === "trips" ? amongOrigins(setup.filters, language) : null;

export function deficitText(deficit: number): string {
  if (deficit === 0) return t("deficit.level");
  return t(deficit > 0 ? "deficit.lost" : "deficit.gained", { count: Math.abs(deficit) });
}

export function stockText({ state, bikes, freeDocks, ebikes, disabledBikes }: StockStatus): string {
  if (state === "closed") return t("stock.closed");
  const parts = [
    ebikes ? t("stock.withElectric", { bikes, electric: ebikes }) : t("stock.bikes", { bikes }),
    disabledBikes && t("stock.disabled", { count: disabledBikes }),
    state === "no_returns" ? t("stock.noReturns") : freeDocks !== null && t("stock.freeDocks", { count: freeDocks }),
  ];
  return parts.filter(Boolean).join(", ");
}
