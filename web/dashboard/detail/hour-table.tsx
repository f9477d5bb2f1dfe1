import type { StationDetail } from "../../../monitor/protocol.ts";
import { useScene } from "../state/scene.ts";
import { t } from "../words.ts";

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
