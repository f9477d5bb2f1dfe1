import { printable } from "../../common/safe-text.ts";
import { DAY_MS } from "../../domain/calendar.ts";
import type { Station, Stations } from "../../domain/station.ts";
import { isFeed } from "../../domain/system.ts";
import type { Setback, Trouble } from "../../domain/vitals.ts";
import type { ChosenWindow } from "../../domain/window.ts";
import { stationNameIn } from "../../messages/data/index.ts";
import { amongOrigins } from "../../messages/filters/index.ts";
import { type Times, timesIn } from "../../messages/formats.ts";
import { dashboardMessages, troubleMessages } from "../../messages/index.ts";
import type { Setup, StockStatus, View, WindowView } from "../../monitor/protocol.ts";
import { format, language } from "../language.ts";

type Period = Pick<WindowView, "startMs" | "endMs">;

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

/** `1 h, every 5 min`, or `15 min` for windows that do not overlap. */
export function windowText({ sizeMs, stepMs }: ChosenWindow): string {
  const size = sizeMs === DAY_MS ? "24\u00a0h" : format.duration(sizeMs);
  return sizeMs === stepMs ? size : t("window.hopping", { size, step: format.duration(stepMs) });
}

/** `07:35–08:35`, with the date of its end if the page shows another, as it does when the watermark is far behind. */
export function periodText({ startMs, endMs }: Period, { times, atMs }: { times: Times; atMs: number }): string {
  const period = `${times.time(startMs)}–${times.ending(endMs)}`;
  return times.isSameDate(endMs - 1, atMs - 1) ? period : `${period}, ${times.shortDate(endMs - 1)}`;
}

/** With these troubles, some counts still arrive. */
const PARTIAL_TROUBLES: readonly Trouble["kind"][] = [
  "no_ticks",
  "processors_stuck",
  "date_order_open",
  "duration_unit_open",
  "decimal_mark_open",
];

export function causeText({ kind, sinceMs = 0, detail = "" }: Trouble | Setback, { timeZone }: Setup): string {
  const { time, shortDate } = timesIn(language, timeZone);
  return troubleMessages(language)(kind, { time: time(sinceMs), date: shortDate(sinceMs), detail: printable(detail) });
}

export function troubleOf(trouble: Trouble, setup: Setup) {
  // A source of trips is judged silent by its ticks alone, and its trips may still be arriving.
  const kind = trouble.kind === "feed_silent" && setup.system && !isFeed(setup.system) ? "no_ticks" : trouble.kind;
  const effect = PARTIAL_TROUBLES.includes(kind) ? "behind" : "stopped";
  return { effect, text: causeText({ ...trouble, kind }, setup) } as const;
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
