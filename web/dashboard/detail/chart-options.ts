import type { EChartsOption, SeriesOption } from "echarts";
import { DAY_MS, HOUR_MS } from "../../../domain/calendar.ts";
import type { ChosenWindow } from "../../../domain/window.ts";
import type { Times } from "../../../messages/formats.ts";
import type { DetailHour, EndedWindow, HourFigures, StationDetail } from "../../../monitor/protocol.ts";
import { say } from "../../language.ts";
import { type Pointed, STILL, TEXT, tickText, tooltip, VALUE_AXIS } from "../../shared/chart/style.ts";

/** Hours since the day began, and a figure. */
type Point = [number, number | null];

const GRID = { left: 28, right: 16, top: 8, bottom: 20, outerBoundsMode: "none" } as const;

const colour = (name: string) => `var(--${name})`;

const line = (
  name: string,
  data: Point[],
  tone: string,
  type: "solid" | "dashed" | "dotted" = "solid",
): SeriesOption => ({
  ...STILL,
  name,
  data,
  type: "line",
  // A single point makes no line, so it needs a symbol.
  showSymbol: type === "dotted" || data.filter(([, value]) => value !== null).length === 1,
  symbol: "circle",
  symbolSize: 5,
  color: colour(tone),
  lineStyle: { type, width: type === "dashed" ? 1.25 : 2.25 },
});

const bars = (name: string, data: Point[], tone: string): SeriesOption => ({
  ...STILL,
  name,
  data,
  type: "bar",
  barGap: "-100%",
  barWidth: "70%",
  color: colour(tone),
});

type FigureOf = (hour: DetailHour) => number | null;
const today =
  (figure: keyof HourFigures): FigureOf =>
  (hour) =>
    hour[figure];
const usually =
  (figure: keyof HourFigures): FigureOf =>
  (hour) =>
    hour.usual[figure];

const atEnds = (hours: readonly DetailHour[], figure: FigureOf): Point[] =>
  hours.map((hour, index) => [index + 1, figure(hour)]);
const atMiddles = (hours: readonly DetailHour[], figure: FigureOf): Point[] =>
  hours.map((hour, index) => [index + 0.5, figure(hour)]);
const downward = (points: Point[]): Point[] => points.map(([hour, value]) => [hour, value && -value]);

export function bikesSeries({ hours, stock, forecasts }: StationDetail) {
  const hoursTo = (timeMs: number) => (timeMs - hours[0]!.startMs) / HOUR_MS;
  // Snapshots come at about the same minute of every hour, so hours with no reading are drawn at that minute too.
  const lastRead = hours.findLast(({ readingMs }) => readingMs !== null);
  const intoHourMs = lastRead ? lastRead.readingMs! - lastRead.startMs : HOUR_MS / 2;
  const atReadings = (figure: FigureOf): Point[] =>
    hours.map((hour) => [hoursTo(hour.readingMs ?? hour.startMs + intoHourMs), figure(hour)]);
  const ahead = stock && forecasts.length > 0 ? [{ hours: 0, bikes: stock.bikes }, ...forecasts] : [];
  const expected = ahead.map(({ hours: later, bikes }): Point => [hoursTo(stock!.timeMs) + later, bikes]);
  return [
    line(say("day.usual"), atReadings(usually("bikes")), "muted", "dashed"),
    line(say("day.bikes"), atReadings(today("bikes")), "ink"),
    line(say("day.forecast"), expected, "accent", "dotted"),
  ];
}

export const deficitSeries = ({ hours }: StationDetail) => [
  line(say("day.usual"), atEnds(hours, usually("runningDeficit")), "muted", "dashed"),
  line(say("day.deficit"), atEnds(hours, today("runningDeficit")), "ink"),
];

export const flowSeries = ({ hours }: StationDetail) => [
  bars(say("day.departures"), atMiddles(hours, today("departures")), "short-2"),
  bars(say("day.arrivals"), downward(atMiddles(hours, today("arrivals"))), "over-2"),
  line(say("day.usualDepartures"), atMiddles(hours, usually("departures")), "muted", "dashed"),
  line(say("day.usualArrivals"), downward(atMiddles(hours, usually("arrivals"))), "muted", "dashed"),
];

/** What a chart draws, and the lines of its tooltip. */
export interface Drawing {
  readonly series: SeriesOption[];
  /** Arrivals and gains are drawn downward, but labelled without a sign. */
  readonly unsigned: boolean;
  linesOf(first: Pointed, all: Pointed[]): string[];
}

/** With `flows`, the series are counts of whole hours. */
export function byHour(series: SeriesOption[], { hours }: StationDetail, times: Times, flows: boolean): Drawing {
  const timeText = (hour: number) => times.time(hours[0]!.startMs + hour * HOUR_MS);
  const linesOf = (first: Pointed, all: Pointed[]) => {
    const [hour] = first.value as Point;
    const lines = all.flatMap(({ seriesName: name = "", value }) => {
      const [, figure] = value as Point;
      return figure === null ? [] : say("figure", { name, value: tickText(flows ? Math.abs(figure) : figure) });
    });
    return [flows ? `${timeText(hour - 0.5)}–${timeText(hour + 0.5)}` : timeText(hour), ...lines];
  };
  return { series, unsigned: flows, linesOf };
}

/** Each window's deficit is a bar over its last step, so windows that overlap still stand side by side. */
export function byWindow(
  ended: readonly EndedWindow[],
  window: ChosenWindow,
  detail: StationDetail,
  times: Times,
  widthPx: number,
): Drawing {
  const data = ended.map(({ endMs, departures, arrivals }) => ({
    value: [(endMs - window.stepMs / 2 - detail.hours[0]!.startMs) / HOUR_MS, departures - arrivals],
    itemStyle: { color: colour(departures > arrivals ? "short-2" : "over-2") },
  }));
  const linesOf = ({ dataIndex }: Pointed) => {
    const { endMs, departures, arrivals } = ended[dataIndex]!;
    return [
      `${times.time(endMs - window.sizeMs)}–${times.ending(endMs)}`,
      say("figure", { name: say("day.departures"), value: tickText(departures) }),
      say("figure", { name: say("day.arrivals"), value: tickText(arrivals) }),
    ];
  };
  // Left to itself, ECharts would draw a lone bar many hours wide.
  const barWidth = ((widthPx - GRID.left - GRID.right) * window.stepMs) / DAY_MS;
  return { series: [{ ...STILL, type: "bar", barWidth, data }], unsigned: true, linesOf };
}

export function dayChart({ series, unsigned, linesOf }: Drawing, detail: StationDetail, times: Times): EChartsOption {
  const { hours, stock, forecasts } = detail;
  const startMs = hours[0]!.startMs;
  const horizon = stock ? (stock.timeMs - startMs) / HOUR_MS + (forecasts.at(-1)?.hours ?? 0) : 0;
  const timeText = (hour: number) => times.time(startMs + hour * HOUR_MS);
  const valueText = (value: number) => tickText(unsigned ? Math.abs(value) : value);
  const label = { ...TEXT, fontSize: 10 };
  return {
    grid: GRID,
    tooltip: { ...tooltip("axis", linesOf), axisPointer: { type: "line" } },
    xAxis: {
      type: "value",
      min: 0,
      max: Math.max(hours.length, Math.ceil(horizon)),
      interval: 6,
      containShape: false,
      splitLine: { show: false },
      axisTick: { show: false },
      axisLine: { lineStyle: { color: colour("even") } },
      axisLabel: { ...label, formatter: (hour: number) => (hour % 6 === 0 ? timeText(hour) : "") },
    },
    yAxis: { ...VALUE_AXIS, minInterval: 1, splitNumber: 3, axisLabel: { ...label, formatter: valueText } },
    series,
  };
}
