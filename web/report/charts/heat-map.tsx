import type { EChartsOption } from "echarts";
import { BAND_START_HOURS, bandHours } from "../../../domain/calendar.ts";
import { largest } from "../../../sinks/report/rows.ts";
import { bandName, decimal, signed } from "../../../sinks/report/words.ts";
import type { Balance } from "../balances.ts";
import type { Results } from "../results.ts";
import { Chart } from "./chart.tsx";
import { COLOURS, categoryAxis, colourOfDeficit, nameAxis, STILL, TEXT, tooltip } from "./style.ts";

interface Props {
  readonly results: Results;
  readonly label: string;
  readonly balances: readonly Balance[];
  /** The size of deficit that gets the full colour. */
  readonly scale: number;
}

const ROW_PX = 19;
const LETTER_PX = 8;
const HEADING_PX = 52;
const STEPS = 16;
/** Transparent at zero, so that balance looks like the page in either theme. */
const RAMP = Array.from({ length: 2 * STEPS + 1 }, (_, step) => {
  const alpha = Math.round(14 + (220 * Math.abs(step - STEPS)) / STEPS);
  return `${colourOfDeficit(step - STEPS)}${alpha.toString(16).padStart(2, "0")}`;
});

export function HeatMap({ results, label, balances, scale }: Props) {
  const cells = balances.flatMap(({ byBand }, row) => byBand.map((deficit, band) => [band, row, deficit] as const));
  const cellText = (deficit: number) => (deficit === 0 ? "" : decimal(deficit, scale >= 20 ? 0 : scale >= 1 ? 1 : 2));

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
        name: "Hours of the day",
        nameLocation: "middle",
        nameGap: narrow ? 36 : 24,
        nameTextStyle: TEXT,
        axisLabel: { ...TEXT, fontSize: 11, interval: 0 },
      },
      yAxis: nameAxis(names, namesPx),
      visualMap: { show: false, min: -scale, max: scale, inRange: { color: RAMP } },
      tooltip: tooltip("item", (index) => {
        const [band, row, deficit] = cells[index]!;
        return [results.fullNameOf(balances[row]!.station), bandName(band), `Deficit: ${signed(deficit)} bikes a day`];
      }),
      series: {
        ...STILL,
        type: "heatmap",
        progressive: 0,
        data: cells.map((cell) => [...cell]),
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
    <>
      <Chart label={label} option={option} heightPx={HEADING_PX + balances.length * ROW_PX} />
      <p class="ramp">
        gains {cellText(scale)} a day
        <i style={{ background: `linear-gradient(to right, ${COLOURS.gains}, var(--card), ${COLOURS.loses})` }} />
        loses {cellText(scale)} a day
      </p>
    </>
  );
}
