import { useLayoutEffect, useRef } from "preact/hooks";
import { identityOf, withoutImplied } from "../../../domain/alert.ts";
import type { StationDetail } from "../../../monitor/protocol.ts";
import { AlertLine } from "../parts/alerts.tsx";
import { IconButton } from "../parts/icon.tsx";
import { useScene } from "../state/scene.ts";
import { useAnswer } from "../state/server.ts";
import { amongOf, factsOf, nameOf, t } from "../words.ts";
import { DayCharts, HourTable } from "./day-charts.tsx";
import { Present } from "./present.tsx";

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
  const among = amongOf(useScene());
  const alerts = [...withoutImplied(openAlerts, ({ station }) => station), ...recentAlerts];
  return (
    <div class="story">
      {among && <p class="note">{t("notice.among", { among })}</p>}
      <Present detail={detail} />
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
