import { counted } from "../../../domain/text.ts";
import type { StationDetail, Stock } from "../../../monitor/protocol.ts";
import { useScene } from "../state/scene.ts";
import { durationText } from "../times.ts";
import { percent, signed } from "../words.ts";

/** How a station stands, and what is expected of it. */
export function Present({ detail }: { detail: StationDetail }) {
  const { stock, runningDeficit, forecasts } = detail;
  const counts = stock?.state === "closed" ? null : stock;
  const figure = (label: string, value: string | number) => (
    <div>
      <dt>{label}</dt>
      <dd>{value}</dd>
    </div>
  );
  return (
    <>
      <dl class={stock?.stale ? "present faded" : "present"}>
        {counts && figure("Bikes", counts.bikes)}
        {counts && figure("Free docks", counts.freeDocks ?? "–")}
        {figure("Running deficit", runningDeficit === null ? "–" : signed(runningDeficit))}
      </dl>
      {stock && <LastReading stock={stock} capacity={detail.capacity} />}
      {forecasts.length > 0 && (
        <table aria-label="Forecast">
          <thead>
            <tr>
              <th>Forecast</th>
              <th>Bikes</th>
              <th>Empty</th>
              <th>Full</th>
            </tr>
          </thead>
          <tbody>
            {forecasts.map(({ hours, bikes, pEmpty, pFull }) => (
              <tr key={hours}>
                <th>{hours} h later</th>
                <td>{bikes}</td>
                <td>{percent(pEmpty)}</td>
                <td>{percent(pFull)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </>
  );
}

function LastReading({ stock, capacity }: { stock: Stock; capacity: number | null }) {
  const { times, atMs } = useScene();
  const { state, stale, timeMs, bikes, freeDocks } = stock;
  const unusable = capacity === null || freeDocks === null || state === "closed" ? 0 : capacity - bikes - freeDocks;
  return (
    <p class="note">
      {stale && <span class="badge warning">Stale</span>}{" "}
      {state !== "ok" && (
        <span class="badge">
          <i class={`dot ${state}`} />
          {state}
        </span>
      )}{" "}
      Read at {times.near(timeMs, atMs)}, {durationText(atMs - timeMs)} ago.
      {unusable > 0 && ` ${counted(unusable, "dock")} of ${capacity} out of use.`}
    </p>
  );
}
