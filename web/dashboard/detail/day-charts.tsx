import type { SeriesOption } from "echarts";
import type { ComponentChildren } from "preact";
import { useCallback } from "preact/hooks";
import type { HourFigures, StationDetail } from "../../../monitor/protocol.ts";
import { say } from "../../language.ts";
import { Chart } from "../../shared/chart/chart.tsx";
import { useScene } from "../state/scene.ts";
import { t } from "../words.ts";
import { bikesSeries, byHour, dayChart, deficitSeries, flowSeries } from "./chart-options.ts";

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
  const option = useCallback(
    () => dayChart(byHour(series(detail), detail, times, series === flowSeries), detail, times),
    [detail, times],
  );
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

const COLUMNS = ["departures", "arrivals", "runningDeficit", "bikes"] as const;

/** The charts' figures as a table, for readers who cannot see the charts or want exact values. */
export function HourTable({ detail: { hours } }: { detail: StationDetail }) {
  const { times } = useScene();
  const columns = COLUMNS.filter((figure) => hours.some((hour) => hour[figure] !== null));
  const known = hours.filter((hour) => columns.some((figure) => hour[figure] !== null));
  if (known.length === 0) return null;
  return (
    <details>
      <summary>{t("detail.byHour")}</summary>
      <table aria-label={t("detail.byHour")}>
        <thead>
          <tr>
            <th>{t("label.hour")}</th>
            {columns.map((figure) => (
              <th key={figure}>{t(`label.${figure}`)}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {known.map((hour) => (
            <tr key={hour.startMs}>
              <th>{times.time(hour.startMs)}</th>
              {columns.map((figure) => (
                <td key={figure}>{hour[figure] ?? "–"}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </details>
  );
}
