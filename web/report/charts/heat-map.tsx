import type { EChartsOption } from "echarts";
import { HeatmapChart } from "echarts/charts";
import { use } from "echarts/core";
import { BAND_START_HOURS, bandHours } from "../../../domain/calendar.ts";
import { largest } from "../../../sinks/report/rows.ts";
import { format, say } from "../../language.ts";
import { Chart } from "../../shared/chart/chart.tsx";
import { categoryAxis, nameAxis, STILL, TEXT, tooltip } from "../../shared/chart/style.ts";
import { Ramp } from "../../shared/legend.tsx";
import { colourOn } from "../../shared/scale.ts";
import type { Balance, Results } from "../results.ts";

use(HeatmapChart);

interface HeatMapProps {
  readonly results: Results;
  readonly label: string;
  readonly balances: readonly Balance[];
  /** The size of deficit that gets the full colour. */
  readonly scale: number;
}

const ROW_PX = 19;
const LETTER_PX = 8;
const HEADING_PX = 62;
/** Pale enough for the figure in a cell to be read. */
const MOST_OPACITY = 0.8;

export function HeatMap({ results, label, balances, scale }: HeatMapProps) {
  const cells = balances.flatMap(({ byBand }, row) => byBand.map((deficit, band) => [band, row, deficit] as const));
  const cellText = (deficit: number) =>
    deficit === 0 ? "" : format.decimal(deficit, scale >= 20 ? 0 : scale >= 1 ? 1 : 2);

  const colours = { even: 0, short: scale, over: -scale };
  const endText = (end: number) => say(end > 0 ? "heat.loses" : "heat.gains", { bikes: cellText(scale) });
  const names = balances.map(({ station }) => results.nameOf(station));

  const option = (widthPx: number): EChartsOption => {
    const namesPx = Math.min(170, widthPx * 0.34, LETTER_PX * largest(names, (name) => name.length));
    const narrow = widthPx - namesPx < 290;
    const bands = BAND_START_HOURS.map((_, band) => bandHours(band).join(narrow ? "–\n" : "–"));

    return {
      grid: { top: HEADING_PX, bottom: 0, left: namesPx + 10, right: 0, outerBoundsMode: "none" },
      xAxis: {
        ...categoryAxis(bands),
        position: "top",
        name: say("heat.hours"),
        nameLocation: "middle",
        nameGap: narrow ? 36 : 24,
        nameTextStyle: TEXT,
        axisLabel: { ...TEXT, fontSize: 11, interval: 0 },
      },
      yAxis: nameAxis(names, namesPx),
      tooltip: tooltip("item", ({ dataIndex }) => {
        const [band, row, deficit] = cells[dataIndex]!;
        const value = say("deficit.perDay", { bikes: format.signed(deficit) });
        return [
          results.fullNameOf(balances[row]!.station),
          format.band(band),
          say("figure", { name: say("deficit.name"), value }),
        ];
      }),
      series: {
        ...STILL,
        type: "heatmap",
        progressive: 0,
        // Each cell is given its colour, since the library's own scale cannot mix the theme's colours.
        data: cells.map((cell) => ({
          value: [...cell],
          itemStyle: { color: colourOn(colours, cell[2], MOST_OPACITY) },
        })),
        label: {
          ...TEXT,
          show: true,
          fontSize: narrow ? 10 : 11,
          color: "var(--ink)",
          formatter: ({ dataIndex }) => cellText(cells[dataIndex]![2]),
        },
        itemStyle: { borderColor: "var(--card)", borderWidth: 1 },
      },
    };
  };
  return (
    <figure>
      <Chart label={label} option={option} heightPx={HEADING_PX + balances.length * ROW_PX} />
      <p class="scale">
        <Ramp scale={colours} mostOpacity={MOST_OPACITY} format={endText} />
      </p>
    </figure>
  );
}
