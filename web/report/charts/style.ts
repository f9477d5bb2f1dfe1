/**
 * Data takes mid-tones that read on light and on dark, and text takes the page's own colour.
 * So a chart follows the theme, and prints, without being drawn again.
 */
import { decimal } from "../../../sinks/report/words.ts";

export const COLOURS = {
  main: "#3b82c4",
  pale: "#94bde2",
  second: "#e39a2d",
  loses: "#e0603f",
  gains: "#3b82c4",
  balanced: "#8a949e",
  move: "#2f9e77",
  rule: "rgba(128, 138, 150, 0.22)",
  shade: "rgba(128, 138, 150, 0.12)",
} as const;

export const colourOfDeficit = (deficit: number): string =>
  deficit > 0 ? COLOURS.loses : deficit < 0 ? COLOURS.gains : COLOURS.balanced;

const FONT = '-apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, Arial, sans-serif';
export const TEXT = { color: "currentColor", fontSize: 12, fontFamily: FONT } as const;
export const GRID = { left: 4, right: 12, top: 12, bottom: 4, outerBoundsMode: "same" } as const;
export const STILL = { emphasis: { disabled: true } } as const;

const tick = (value: number): string => decimal(value, String(value).split(".")[1]?.length ?? 0);

export const valueAxis = (unit: string) =>
  ({
    type: "value",
    name: unit,
    nameLocation: "middle",
    nameGap: 26,
    nameTextStyle: TEXT,
    splitNumber: 4,
    axisLine: { show: false },
    axisTick: { show: false },
    axisLabel: { ...TEXT, formatter: tick, hideOverlap: true },
    splitLine: { lineStyle: { color: COLOURS.rule } },
  }) as const;

export const categoryAxis = (labels: readonly string[]) => ({
  type: "category" as const,
  data: [...labels],
  axisLine: { lineStyle: { color: COLOURS.rule } },
  axisTick: { show: false },
  axisLabel: TEXT,
});

/** Names down the left, first on top, each cut to leave room for the data. */
export const nameAxis = (labels: readonly string[], widthPx: number) => ({
  ...categoryAxis(labels),
  inverse: true,
  axisLabel: { ...TEXT, interval: 0, width: widthPx, overflow: "truncate" as const, ellipsis: "…" },
});

interface Pointed {
  readonly dataIndex: number;
  readonly seriesIndex?: number;
}

/** A string would be taken for HTML, so the tooltip is built from text nodes. Its first line is its title. */
export const tooltip = (trigger: "axis" | "item", linesAt: (index: number, series: number) => string[]) => ({
  trigger,
  confine: true,
  className: "tooltip",
  transitionDuration: 0,
  backgroundColor: "var(--card)",
  borderColor: "var(--rule)",
  textStyle: { ...TEXT, color: "var(--ink)" },
  axisPointer: { type: "shadow" as const, shadowStyle: { color: COLOURS.shade } },
  formatter(pointed: Pointed | Pointed[]): HTMLElement {
    const { dataIndex, seriesIndex = 0 } = [pointed].flat()[0]!;
    const box = document.createElement("div");
    for (const line of linesAt(dataIndex, seriesIndex)) box.appendChild(document.createElement("p")).textContent = line;
    return box;
  },
});
