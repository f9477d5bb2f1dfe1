import { useLayoutEffect, useRef } from "preact/hooks";
import { identityOf, withoutImplied } from "../../../domain/alert.ts";
import type { Absence } from "../../../domain/stock.ts";
import type { StationDetail, StockStatus } from "../../../monitor/protocol.ts";
import { format } from "../../language.ts";
import { AlertLine } from "../parts/alerts.tsx";
import { IconButton } from "../parts/icon.tsx";
import { useScene } from "../state/scene.ts";
import { useAnswer } from "../state/server.ts";
import { amongOf, chanceText, factsOf, nameOf, stockText, t, whenText } from "../words.ts";
import { DayCharts, HourTable } from "./day-charts.tsx";
import { WindowChart } from "./window-chart.tsx";

export function Detail({ id }: { id: string }) {
  const { stations, view, address, go, times, atMs } = useScene();
  const answer = useAnswer<StationDetail>({ path: `api/stations/${encodeURIComponent(id)}`, atMs: address.atMs }, view);
  const station = stations.get(id);
  const panel = useRef<HTMLElement>(null);
  const opener = useRef<HTMLElement>(null);
  const close = () => go({ station: null });

  useLayoutEffect(() => {
    opener.current = document.activeElement as HTMLElement | null;
    panel.current?.focus({ preventScroll: true });
  }, [id]);
  // The element that opened this panel may be hidden under it, so it can get the focus only once the panel is gone.
  useLayoutEffect(() => () => queueMicrotask(() => opener.current?.focus({ preventScroll: true })), []);
  useLayoutEffect(() => {
    const closeOnEscape = ({ key }: KeyboardEvent) => key === "Escape" && close();
    addEventListener("keydown", closeOnEscape);
    return () => removeEventListener("keydown", closeOnEscape);
  });

  return (
    <section ref={panel} class="card detail" aria-label={t("detail.title")} tabIndex={-1}>
      <div class="title">
        <div class="about">
          <h2>
            <bdi>{nameOf(stations, id)}</bdi>
          </h2>
          <small>{station && factsOf(station)}</small>
          <small class="when">
            {times.endingDate(atMs)}, {times.ending(atMs)}
          </small>
        </div>
        <IconButton icon="close" label={t("detail.close")} onClick={close} />
      </div>
      {answer?.value ? <Story detail={answer.value} /> : answer && <p class="nothing">{t("detail.unknown")}</p>}
    </section>
  );
}

function Story({ detail }: { detail: StationDetail }) {
  const { usualDays, dayType, openAlerts, recentAlerts } = detail;
  const scene = useScene();
  const among = amongOf(scene);
  const alerts = [...withoutImplied(openAlerts, ({ station }) => station), ...recentAlerts];
  return (
    <div class="story">
      {among && <p class="note">{t("notice.among", { among })}</p>}
      <Present detail={detail} />
      {scene.window && <WindowChart detail={detail} window={scene.window} />}
      <DayCharts detail={detail} />
      <p class="note">{t(`detail.usual.${dayType}`, { days: usualDays })}</p>
      {alerts.length > 0 && <h3>{t("detail.alerts")}</h3>}
      <ul>
        {alerts.map((alert) => (
          <li key={identityOf(alert)} class="row">
            <AlertLine alert={alert} />
          </li>
        ))}
      </ul>
      <HourTable detail={detail} />
    </div>
  );
}

/** A station's present state and its forecast. */
function Present({ detail }: { detail: StationDetail }) {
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
