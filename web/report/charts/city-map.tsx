import type { EChartsOption } from "echarts";
import type { PlannedMove } from "../../../domain/results.ts";
import { counted } from "../../../domain/text.ts";
import { largest } from "../../../sinks/report/rows.ts";
import { decimal, signed } from "../../../sinks/report/words.ts";
import type { Results } from "../results.ts";
import { Chart } from "./chart.tsx";
import { frame, type Point } from "./projection.ts";
import { COLOURS, colourOfDeficit, STILL, tooltip, valueAxis } from "./style.ts";

interface Props {
  readonly results: Results;
  readonly points: ReadonlyMap<string, Point>;
  /** Mean bikes a day, by station id. */
  readonly deficits: ReadonlyMap<string, number>;
  readonly moves: readonly PlannedMove[];
}

const MARGINS_PX = { left: 52, right: 4, top: 4, bottom: 44 };

/** Stations where they stand, with no streets under them: tiles would need a network. */
export function CityMap({ results, points, deficits, moves }: Props) {
  // Small dots are drawn last, so that no large one hides them.
  const dots = Array.from(points, ([id, point]) => ({ id, point, deficit: deficits.get(id) ?? 0 })).sort(
    (a, b) => Math.abs(b.deficit) - Math.abs(a.deficit),
  );
  const arrows = moves.filter(({ origin, destination }) => points.has(origin) && points.has(destination));
  const mostDeficit = Math.abs(dots[0]!.deficit) || 1;
  const mostBikes = largest(arrows, (move) => move.bikes);
  // A band can have 200 moves, most of a bike or two. Those fade, so that the ones worth a van stand out.
  const weight = (bikes: number) => bikes / mostBikes;

  const linesAt = (index: number, series: number): string[] => {
    if (series === 0) {
      return [results.fullNameOf(dots[index]!.id), `Deficit: ${signed(dots[index]!.deficit)} bikes a day`];
    }
    const { origin, destination, bikes, km } = arrows[index]!;
    return [
      `${results.nameOf(origin)} → ${results.nameOf(destination)}`,
      `${counted(bikes, "bike")}, ${decimal(km, 2)} km`,
    ];
  };

  const option = (widthPx: number, heightPx: number): EChartsOption => {
    const { left, right, top, bottom } = MARGINS_PX;
    const [east, north] = frame([...points.values()], [widthPx - left - right, heightPx - top - bottom]);
    const axis = (unit: string) => ({
      ...valueAxis(unit),
      axisLabel: { ...valueAxis(unit).axisLabel, showMinLabel: false, showMaxLabel: false },
      splitLine: { showMinLine: false, showMaxLine: false, lineStyle: { color: COLOURS.shade } },
    });
    const widestPx = Math.min(26, widthPx / 20);
    return {
      grid: { ...MARGINS_PX, outerBoundsMode: "none" },
      xAxis: { ...axis("km east of the middle"), ...east },
      yAxis: { ...axis("km north of the middle"), ...north, nameGap: 30 },
      tooltip: tooltip("item", linesAt),
      series: [
        {
          ...STILL,
          type: "scatter",
          data: dots.map(({ point, deficit }) => ({
            value: point,
            symbolSize: Math.max(4, widestPx * Math.sqrt(Math.abs(deficit) / mostDeficit)),
            itemStyle: { color: colourOfDeficit(deficit) },
          })),
          itemStyle: { opacity: 0.8, borderColor: "var(--card)", borderWidth: 0.5 },
        },
        {
          ...STILL,
          type: "lines",
          coordinateSystem: "cartesian2d",
          z: 3,
          symbol: ["none", "arrow"],
          symbolSize: 10,
          lineStyle: { color: COLOURS.move, curveness: 0.12 },
          data: arrows.map(({ origin, destination, bikes }) => ({
            coords: [points.get(origin)!, points.get(destination)!],
            lineStyle: { width: 0.5 + 2.5 * weight(bikes), opacity: 0.3 + 0.7 * weight(bikes) },
          })),
        },
      ],
    };
  };

  const legend = [
    { name: "Loses bikes", colour: COLOURS.loses },
    { name: "Gains bikes", colour: COLOURS.gains },
    ...(arrows.length > 0 ? [{ name: "Van move", colour: COLOURS.move }] : []),
  ];
  return <Chart label="Map of the stations' deficits" heightPx={620} option={option} legend={legend} />;
}
