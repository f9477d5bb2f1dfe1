import type { ComponentChildren } from "preact";
import type { HourFigures, StationDetail } from "../../../monitor/protocol.ts";
import { useScene } from "../state/scene.ts";
import { Chart } from "./chart.tsx";
import { bikesSeries, dayChart, deficitSeries, flowSeries } from "./chart-options.ts";

/** Today against the usual day, for each figure that the stream gives. */
export function DayCharts({ detail }: { detail: StationDetail }) {
  const { times, theme } = useScene();
  const chart = (
    figure: keyof HourFigures,
    title: string,
    series: (detail: StationDetail) => object[],
    key: ComponentChildren,
  ) =>
    detail.hours.some((hour) => hour[figure] !== null || hour.usual[figure] !== null) && (
      <div>
        <h3>
          {title}
          <small>{key}</small>
        </h3>
        <Chart
          label={`${title}, today against the usual day`}
          option={() => dayChart(series(detail), detail, times, series === flowSeries)}
          inputs={[detail, theme]}
        />
      </div>
    );
  return (
    <>
      {chart("bikes", "Bikes", bikesSeries, detail.forecasts.length > 0 && <span class="forecast">••• forecast</span>)}
      {chart(
        "runningDeficit",
        "Running deficit",
        deficitSeries,
        detail.deficitFrom === "stock" ? "fall in bikes, van moves included" : "departures − arrivals",
      )}
      {chart(
        "departures",
        "Trips each hour",
        flowSeries,
        <>
          <i class="dot short-2" /> departures <i class="dot over-2" /> arrivals
        </>,
      )}
    </>
  );
}
