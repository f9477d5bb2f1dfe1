/** The pieces of a chart's option that both pages use. */
import { format } from "../../language.ts";
import { tooltipElement } from "../browser.ts";

const FONT = '-apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, Arial, sans-serif';
/** ECharts takes a line's height from the width of a Chinese character. With no font for it, lines would overlap. */
export const TEXT = { color: "currentColor", fontSize: 12, lineHeight: 15, fontFamily: FONT } as const;
/** ECharts cannot lighten a colour that is a CSS variable, so highlighting under the pointer is turned off. */
export const STILL = { emphasis: { disabled: true } } as const;

/** Formats a tick in the page's language. ECharts' own format is always English. */
export const tickText = (value: number): string => format.decimal(value, String(value).split(".")[1]?.length ?? 0);

export const VALUE_AXIS = {
  type: "value",
  axisLine: { show: false },
  axisTick: { show: false },
  axisLabel: { ...TEXT, formatter: tickText, hideOverlap: true },
  splitLine: { lineStyle: { color: "var(--line)" } },
} as const;

/** The width of a label's longest line. */
export function textWidthPx(label: string): number {
  pen ??= document.createElement("canvas").getContext("2d");
  if (pen) pen.font = `${TEXT.fontSize}px ${FONT}`;
  return Math.max(...label.split("\n").map((line) => pen?.measureText(line).width ?? line.length * TEXT.fontSize));
}
let pen: CanvasRenderingContext2D | null = null;

export interface Pointed {
  readonly dataIndex: number;
  readonly seriesName?: string;
  readonly value?: unknown;
}

/** `linesOf` is given what is under the pointer: along an axis, that is one point of each series. */
export const tooltip = (trigger: "axis" | "item", linesOf: (first: Pointed, all: Pointed[]) => string[]) => ({
  trigger,
  confine: true,
  className: "tooltip",
  transitionDuration: 0,
  padding: [4, 8],
  backgroundColor: "var(--card)",
  borderColor: "var(--line)",
  textStyle: { ...TEXT, color: "var(--ink)" },
  axisPointer: { type: "shadow" as const, shadowStyle: { color: "rgba(128, 138, 150, 0.12)" } },
  formatter(pointed: Pointed | Pointed[]): HTMLElement {
    const all = [pointed].flat();
    return tooltipElement(all[0] ? linesOf(all[0], all) : []);
  },
});

export const COLOURS = {
  main: "var(--over-2)",
  pale: "var(--over-1)",
  second: "var(--short-2)",
  loses: "var(--short-2)",
  gains: "var(--over-2)",
} as const;

export const GRID = { left: 4, right: 12, top: 12, bottom: 4, outerBoundsMode: "same" } as const;

export const valueAxis = (unit: string) =>
  ({ ...VALUE_AXIS, name: unit, nameLocation: "middle", nameGap: 26, nameTextStyle: TEXT, splitNumber: 4 }) as const;

/**
 * ECharts caches the widths of texts in a plain object, so measuring `__proto__` adds fields to every object on the
 * page, which breaks the map. A zero-width space in front prevents that, even if a longer label is cut to those
 * letters.
 */
const harmless = (label: string) => label.replace(/^(?=__proto__)/gm, "\u200b");

export const categoryAxis = (labels: readonly string[]) => ({
  type: "category" as const,
  data: labels.map(harmless),
  axisLine: { lineStyle: { color: "var(--line)" } },
  axisTick: { show: false },
  axisLabel: TEXT,
});

/** Names down the left, first on top, each cut to leave room for the data. */
export const nameAxis = (labels: readonly string[], widthPx: number) => ({
  ...categoryAxis(labels),
  inverse: true,
  axisLabel: { ...TEXT, interval: 0, width: widthPx, overflow: "truncate" as const, ellipsis: "…" },
});
