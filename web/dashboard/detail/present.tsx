import type { Absence } from "../../../domain/stock.ts";
import { counted } from "../../../domain/text.ts";
import type { StationDetail, Stock } from "../../../monitor/protocol.ts";
import { useScene } from "../state/scene.ts";
import { durationText } from "../times.ts";
import { ABSENCE_TEXTS, ALERT_NAMES, percent, signed, stockText } from "../words.ts";

/** How a station stands, and what is expected of it. */
export function Present({ detail }: { detail: StationDetail }) {
  const { stock, runningDeficit, forecasts } = detail;
  if (detail.absent) return <Absent reason={detail.absent} stock={stock} />;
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
        {counts?.ebikes !== undefined && figure("Electric", counts.ebikes)}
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

function Absent({ reason, stock }: { reason: Absence["reason"]; stock: Stock | null }) {
  const { times, atMs } = useScene();
  return (
    <p class="note">
      <span class="badge warning">{reason}</span> {ABSENCE_TEXTS[reason]}
      {stock && ` Its last reading, at ${times.near(stock.timeMs, atMs)}, was: ${stockText(stock)}.`}
    </p>
  );
}

function LastReading({ stock, capacity }: { stock: Stock; capacity: number | null }) {
  const { times, atMs } = useScene();
  const { state, stale, timeMs, bikes, freeDocks, disabledBikes = 0 } = stock;
  const unusable =
    capacity === null || freeDocks === null || state === "closed" ? 0 : capacity - bikes - disabledBikes - freeDocks;
  return (
    <p class="note">
      {stale && <span class="badge warning">Stale</span>}{" "}
      {state !== "ok" && (
        <span class="badge">
          <i class={`dot ${state}`} />
          {ALERT_NAMES[state].toLowerCase()}
        </span>
      )}{" "}
      Read at {times.near(timeMs, atMs)}, {durationText(atMs - timeMs)} ago.
      {disabledBikes > 0 && ` ${counted(disabledBikes, "disabled bike")} to collect.`}
      {unusable > 0 && ` ${counted(unusable, "dock")} of ${capacity} out of use.`}
    </p>
  );
}
