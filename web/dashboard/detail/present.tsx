import type { Absence } from "../../../domain/stock.ts";
import type { StationDetail, StockStatus } from "../../../monitor/protocol.ts";
import { format } from "../../language.ts";
import { useScene } from "../state/scene.ts";
import { chanceText, stockText, t, whenText } from "../words.ts";

/** A station's present state and its forecast. */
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
        {counts && figure(t("label.bikes"), counts.bikes)}
        {counts?.ebikes !== undefined && figure(t("label.electric"), counts.ebikes)}
        {counts && figure(t("label.freeDocks"), counts.freeDocks ?? "–")}
        {figure(t("label.runningDeficit"), runningDeficit === null ? "–" : format.signed(runningDeficit))}
      </dl>
      {stock && <LastReading stock={stock} capacity={detail.capacity} />}
      {forecasts.length > 0 && (
        <table aria-label={t("detail.forecast")}>
          <thead>
            <tr>
              <th>{t("detail.forecast")}</th>
              <th>{t("label.bikes")}</th>
              <th>{t("state.empty")}</th>
              <th>{t("state.full")}</th>
            </tr>
          </thead>
          <tbody>
            {forecasts.map(({ hours, bikes, pEmpty, pFull }) => (
              <tr key={hours}>
                <th>{t("detail.later", { hours })}</th>
                <td>{format.amount(bikes)}</td>
                <td>{chanceText(pEmpty)}</td>
                <td>{chanceText(pFull)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </>
  );
}

function Absent({ reason, stock }: { reason: Absence["reason"]; stock: StockStatus | null }) {
  const scene = useScene();
  return (
    <p class="note">
      <span class="badge warning">{t(`state.${reason}`)}</span> {t(`detail.${reason}`)}
      {stock && ` ${t("detail.lastReading", { when: whenText(stock.timeMs, scene), stock: stockText(stock) })}`}
    </p>
  );
}

function LastReading({ stock, capacity }: { stock: StockStatus; capacity: number | null }) {
  const scene = useScene();
  const { state, stale, timeMs, bikes, freeDocks, disabledBikes = 0 } = stock;
  const unusable =
    capacity === null || freeDocks === null || state === "closed" ? 0 : capacity - bikes - disabledBikes - freeDocks;
  return (
    <p class="note">
      {stale && <span class="badge warning">{t("state.stale")}</span>}{" "}
      {state !== "ok" && (
        <span class="badge">
          <i class={`dot ${state}`} />
          {t(`state.${state}`)}
        </span>
      )}{" "}
      {t("detail.readAt", { when: whenText(timeMs, scene), age: format.elapsed(scene.atMs - timeMs) })}
      {disabledBikes > 0 && ` ${t("detail.disabled", { count: disabledBikes })}`}
      {capacity !== null && unusable > 0 && ` ${t("detail.unusable", { count: unusable, capacity })}`}
    </p>
  );
}
