import { TEXT, VALUE_AXIS } from "../../shared/chart/style.ts";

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
