import type { SeriesOption } from "echarts";
import type { ComponentChildren } from "preact";
import { useCallback } from "preact/hooks";
import type { HourFigures, StationDetail } from "../../../monitor/protocol.ts";
import { Chart } from "../../shared/chart/chart.tsx";
import { say } from "../../shared/words.ts";
import { useScene } from "../state/scene.ts";
import { bikesSeries, dayChart, deficitSeries, flowSeries } from "./chart-options.ts";

interface DayChartProps {
  readonly detail: StationDetail;
  readonly figure: keyof HourFigures;
  readonly title: string;
  readonly series: (detail: StationDetail) => SeriesOption[];
  /** Shown beside the title. */
  readonly children: ComponentChildren;
}

function DayChart({ detail, figure, title, series, children }: DayChartProps) {
  const { times } = useScene();
  const option = useCallback(() => dayChart(series(detail), detail, times, series === flowSeries), [detail, times]);
  if (detail.hours.every((hour) => hour[figure] === null && hour.usual[figure] === null)) return null;
  return (
    <div>
      <h3>
        {title}
        <small>{children}</small>
      </h3>
      <Chart label={say("day.label", { title })} heightPx={118} option={option} />
    </div>
  );
}

/** Today against the usual day, for each figure that the stream gives. */
export const DayCharts = ({ detail }: { detail: StationDetail }) => (
  <>
    <DayChart detail={detail} figure="bikes" title={say("day.bikes")} series={bikesSeries}>
      {detail.forecasts.length > 0 && <span class="forecast">••• {say("day.forecastKey")}</span>}
    </DayChart>
    <DayChart detail={detail} figure="runningDeficit" title={say("day.deficit")} series={deficitSeries}>
      {say(detail.deficitFrom === "stock" ? "day.deficitFromStock" : "day.deficitFromTrips")}
    </DayChart>
    <DayChart detail={detail} figure="departures" title={say("day.trips")} series={flowSeries}>
      <i class="dot short-2" /> {say("day.departuresKey")} <i class="dot over-2" /> {say("day.arrivalsKey")}
    </DayChart>
  </>
);
