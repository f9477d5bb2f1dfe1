import type { EChartsOption, SeriesOption } from "echarts";
import { format as formats } from "../../language.ts";
import { Chart } from "../../shared/chart/chart.tsx";
import {
  categoryAxis,
  GRID,
  nameAxis,
  type Pointed,
  STILL,
  TEXT,
  textWidthPx,
  tooltip,
  valueAxis,
} from "../../shared/chart/style.ts";
import { Legend, type LegendKey } from "../../shared/legend.tsx";

export interface Series<Row> extends LegendKey {
  readonly value: (row: Row) => number | null;
  readonly line?: boolean;
  /** Bars with the same stack are drawn on top of each other, in one place. */
  readonly stack?: string;
}

interface SeriesChartProps<Row> {
  readonly label: string;
  readonly rows: readonly Row[];
  readonly series: readonly Series<Row>[];
  readonly unit: string;
  readonly tick: (row: Row) => string;
  /** The title of the tooltip. By default, the tick's label. */
  readonly title?: (row: Row) => string;
  readonly format?: (value: number) => string;
  /** A ranking: names down the side, and each bar's value beside it. */
  readonly sideways?: boolean;
  /** A title for the axis of ticks, if their meaning is not obvious. */
  readonly tickUnit?: string;
  readonly ticksEvery?: number;
  readonly heightPx?: number;
}

/** Bars or lines over named categories. A series with no values is left out of both the chart and the legend. */
export function SeriesChart<Row>(props: SeriesChartProps<Row>) {
  const { label, rows, unit, tick, title = tick, format = formats.amount, sideways = false } = props;
  const series = props.series.filter(({ value }) => rows.some((row) => value(row) !== null));
  const heightPx = props.heightPx ?? (sideways ? 56 + rows.length * (12 + 13 * series.length) : 250);

  const drawn = ({ value, colour, line, stack }: Series<Row>): SeriesOption => {
    const common = { ...STILL, data: rows.map(value), color: colour };
    if (line)
      return {
        ...common,
        type: "line",
        symbol: "circle",
        showAllSymbol: true,
        symbolSize: rows.length > 62 ? 1.5 : 4,
        lineStyle: { width: rows.length > 62 ? 1 : 2 },
      };
    return {
      ...common,
      type: "bar",
      stack,
      barMaxWidth: 44,
      barGap: "8%",
      barCategoryGap: rows.length > 120 ? 0 : "26%",
      label: {
        ...TEXT,
        fontSize: 11,
        show: sideways,
        position: "right",
        formatter: (bar) => format(Number(bar.value)),
      },
    };
  };

  const linesAt = ({ dataIndex: index }: Pointed) => [
    title(rows[index]!),
    ...series.flatMap(({ name, value }) => {
      const found = value(rows[index]!);
      return found === null ? [] : [`${name}: ${format(found)}`];
    }),
  ];

  const option = (widthPx: number): EChartsOption => {
    const whole = series.every(({ value }) => rows.every((row) => Number.isInteger(value(row) ?? 0)));
    const values = { ...valueAxis(unit), minInterval: whole ? 1 : 0 };
    const ticks = {
      ...categoryAxis(rows.map(tick)),
      name: props.tickUnit,
      nameLocation: "middle" as const,
      nameGap: 26,
      nameTextStyle: TEXT,
      axisLabel: { ...TEXT, hideOverlap: true, interval: tickStep(rows.map(tick), widthPx, props.ticksEvery) - 1 },
    };
    return {
      grid: sideways ? { ...GRID, top: 0, right: 68 } : GRID,
      xAxis: sideways ? values : ticks,
      yAxis: sideways ? nameAxis(rows.map(tick), Math.min(190, widthPx * 0.38)) : values,
      tooltip: tooltip("axis", linesAt),
      series: series.map(drawn),
    };
  };
  return (
    <figure>
      {series.length > 1 && <Legend keys={series} />}
      <Chart label={label} heightPx={heightPx} option={option} />
    </figure>
  );
}

/** The largest width that the axis of values takes from the chart. */
const VALUE_AXIS_PX = 80;
const TICK_GAP_PX = 6;

/** The number of rows between labelled ticks. ECharts' own choice lets labels touch, so we measure them. */
function tickStep(labels: readonly string[], widthPx: number, every: number | undefined): number {
  if (every) return every;
  const labelPx = Math.max(0, ...[...new Set(labels)].map(textWidthPx)) + TICK_GAP_PX;
  return Math.max(1, Math.ceil((labels.length * labelPx) / Math.max(labelPx, widthPx - VALUE_AXIS_PX)));
}
