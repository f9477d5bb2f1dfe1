import type { AlertKind, AlertLevels } from "../../domain/alert.ts";
import type { StationStatus } from "../../monitor/protocol.ts";
import { t } from "./words.ts";

export type Layer = "stock" | "deficit";

/**
 * A CSS class of `.dot`. Orange (`short`) means too few bikes, and blue (`over`) too few docks. People with any common
 * colour blindness can tell these two apart. The most important states also differ in shape.
 */
export type Look =
  | "empty"
  | "full"
  | "no_returns"
  | "closed"
  | "stale"
  | "silent"
  | "retired"
  | "unknown"
  | "even"
  | `${"short" | "over"}-${1 | 2 | 3}`;

export const ALERT_LOOKS: Record<AlertKind, Look> = {
  deficit: "short-3",
  surplus: "over-3",
  low: "short-2",
  crowded: "over-2",
  empty: "empty",
  no_returns: "no_returns",
  full: "full",
  closed: "closed",
};

export function lookOf({ stock, runningDeficit, absent }: StationStatus, layer: Layer, levels: AlertLevels): Look {
  if (absent) return absent;
  if (stock?.stale && (layer === "stock" || runningDeficit === null)) return "stale";
  if (stock?.state === "closed" && !stock.stale) return "closed";
  if (layer === "deficit") return runningDeficit === null ? "unknown" : deficitLook(runningDeficit, levels);
  if (!stock) return "unknown";
  if (stock.state !== "ok") return stock.state;
  const freeDocks = stock.freeDocks ?? Infinity;
  if (stock.bikes <= levels.lowAt) return "short-2";
  if (freeDocks <= levels.crowdedAt) return "over-2";
  if (stock.bikes < levels.lowClear) return "short-1";
  return freeDocks < levels.crowdedClear ? "over-1" : "even";
}

const deficitSteps = ({ alertAt }: AlertLevels) => [1 / 4, 1 / 2, 1].map((share) => Math.ceil(share * alertAt));

function deficitLook(deficit: number, levels: AlertLevels): Look {
  const step = deficitSteps(levels).filter((least) => Math.abs(deficit) >= least).length as 0 | 1 | 2 | 3;
  return step === 0 ? "even" : `${deficit > 0 ? "short" : "over"}-${step}`;
}

export function legendOf(layer: Layer, levels: AlertLevels): [Look, string][] {
  if (layer === "stock") {
    return [
      ["empty", t("state.empty")],
      ["short-2", t("legend.bikes", { count: levels.lowAt })],
      ["short-1", `≤ ${levels.lowClear - 1}`],
      ["even", t("legend.fine")],
      ["over-1", `≤ ${levels.crowdedClear - 1}`],
      ["over-2", t("legend.docks", { count: levels.crowdedAt })],
      ["full", t("state.full")],
    ];
  }
  const [some, many, most = levels.alertAt] = deficitSteps(levels);
  return [
    ["short-3", t("legend.lost", { count: most })],
    ["short-2", `${many}+`],
    ["short-1", `${some}+`],
    ["even", t("legend.level")],
    ["over-1", `${some}+`],
    ["over-2", `${many}+`],
    ["over-3", t("legend.gained", { count: most })],
  ];
}
