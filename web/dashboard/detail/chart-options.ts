import type { EChartsCoreOption } from "echarts/core";
import { HOUR_MS } from "../../../domain/calendar.ts";
import type { DetailHour, StationDetail } from "../../../monitor/protocol.ts";
import type { Times } from "../times.ts";

/** Hours since the day began, and a figure. */
type Point = [number, number | null];

const colour = (name: string) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

const line = (name: string, data: Point[], tone: string, type = "solid") => ({
  name,
  data,
  type: "line",
  // A lone hour has no line to show it.
  showSymbol: type === "dotted" || data.filter(([, value]) => value !== null).length === 1,
  symbol: "circle",
  symbolSize: 5,
  color: colour(tone),
  lineStyle: { type, width: type === "dashed" ? 1.25 : 2.25 },
});

const bars = (name: string, data: Point[], tone: string) => ({
  name,
  data,
  type: "bar",
  barGap: "-100%",
  barWidth: "70%",
  color: colour(tone),
});

const atEnds = (hours: readonly DetailHour[], figure: (hour: DetailHour) => number | null): Point[] =>
  hours.map((hour, index) => [index + 1, figure(hour)]);
const atMiddles = (hours: readonly DetailHour[], figure: (hour: DetailHour) => number | null): Point[] =>
  hours.map((hour, index) => [index + 0.5, figure(hour)]);
const negated = (value: number | null) => value && -value;

export function bikesSeries({ hours, stock, forecasts }: StationDetail) {
  const hoursTo = (timeMs: number) => (timeMs - hours[0]!.startMs) / HOUR_MS;
  // Snapshots come at about the same minute of every hour, and the usual ones belong beside today's.
  const lastRead = hours.findLast(({ readingMs }) => readingMs !== null);
  const intoHourMs = lastRead ? lastRead.readingMs! - lastRead.startMs : HOUR_MS / 2;
  const atReadings = (figure: (hour: DetailHour) => number | null): Point[] =>
    hours.map((hour) => [hoursTo(hour.readingMs ?? hour.startMs + intoHourMs), figure(hour)]);
  const ahead = stock && forecasts.length > 0 ? [{ hours: 0, bikes: stock.bikes }, ...forecasts] : [];
  const expected = ahead.map(({ hours: later, bikes }): Point => [hoursTo(stock!.timeMs) + later, bikes]);
  return [
    line(
      "Usual",
      atReadings(({ usual }) => usual.bikes),
      "muted",
      "dashed",
    ),
    line(
      "Bikes",
      atReadings(({ bikes }) => bikes),
      "ink",
    ),
    line("Forecast", expected, "accent", "dotted"),
  ];
}

export const deficitSeries = ({ hours }: StationDetail) => [
  line(
    "Usual",
    atEnds(hours, ({ usual }) => usual.runningDeficit),
    "muted",
    "dashed",
  ),
  line(
    "Running deficit",
    atEnds(hours, ({ runningDeficit }) => runningDeficit),
    "ink",
  ),
];

export const flowSeries = ({ hours }: StationDetail) => [
  bars(
    "Departures",
    atMiddles(hours, ({ departures }) => departures),
    "short-2",
  ),
  bars(
    "Arrivals",
    atMiddles(hours, ({ arrivals }) => negated(arrivals)),
    "over-2",
  ),
  line(
    "Usual departures",
    atMiddles(hours, ({ usual }) => usual.departures),
    "muted",
    "dashed",
  ),
  line(
    "Usual arrivals",
    atMiddles(hours, ({ usual }) => negated(usual.arrivals)),
    "muted",
    "dashed",
  ),
];

/** `flows` are counts of whole hours. Those drawn downward are told without their sign. */
export function dayChart(series: object[], detail: StationDetail, times: Times, flows: boolean): EChartsCoreOption {
  const { hours, stock, forecasts } = detail;
  const startMs = hours[0]!.startMs;
  const horizon = stock ? (stock.timeMs - startMs) / HOUR_MS + (forecasts.at(-1)?.hours ?? 0) : 0;
  const timeText = (hour: number) => times.time(startMs + hour * HOUR_MS);
  const valueText = (value: number) => String(flows ? Math.abs(value) : value);
  const tooltipText = (points: { seriesName: string; value: Point }[]) => {
    const [hour] = points[0]!.value;
    const lines = points.flatMap(({ seriesName, value: [, value] }) =>
      value === null ? [] : `${seriesName}: ${valueText(value)}`,
    );
    return [flows ? `${timeText(hour - 0.5)}–${timeText(hour + 0.5)}` : timeText(hour), ...lines].join("\n");
  };
  const label = { color: colour("muted"), fontSize: 10 };
  return {
    animation: false,
    grid: { left: 28, right: 16, top: 8, bottom: 20, outerBoundsMode: "none" },
    // Drawn on the canvas: the HTML kind needs inline styles, which the content security policy forbids.
    tooltip: {
      trigger: "axis",
      renderMode: "richText",
      confine: true,
      backgroundColor: colour("card"),
      borderColor: colour("line"),
      textStyle: { color: colour("ink"), fontSize: 11, lineHeight: 15 },
      padding: 6,
      formatter: tooltipText,
    },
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
    yAxis: {
      type: "value",
      minInterval: 1,
      splitNumber: 3,
      axisLine: { show: false },
      axisTick: { show: false },
      splitLine: { lineStyle: { color: colour("line") } },
      axisLabel: { ...label, formatter: valueText },
    },
    series,
  };
}
