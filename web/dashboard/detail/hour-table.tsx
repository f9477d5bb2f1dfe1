import type { StationDetail } from "../../../monitor/protocol.ts";
import { useScene } from "../state/scene.ts";

const COLUMNS = [
  ["departures", "Departures"],
  ["arrivals", "Arrivals"],
  ["runningDeficit", "Running deficit"],
  ["bikes", "Bikes"],
] as const;

/** The charts' figures, for whoever cannot see them or wants them exact. */
export function HourTable({ detail: { hours } }: { detail: StationDetail }) {
  const { times } = useScene();
  const columns = COLUMNS.filter(([figure]) => hours.some((hour) => hour[figure] !== null));
  const known = hours.filter((hour) => columns.some(([figure]) => hour[figure] !== null));
  if (known.length === 0) return null;
  return (
    <details>
      <summary>Hour by hour</summary>
      <table aria-label="Hour by hour">
        <thead>
          <tr>
            <th>Hour</th>
            {columns.map(([figure, label]) => (
              <th key={figure}>{label}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {known.map((hour) => (
            <tr key={hour.startMs}>
              <th>{times.time(hour.startMs)}</th>
              {columns.map(([figure]) => (
                <td key={figure}>{hour[figure] ?? "–"}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </details>
  );
}
