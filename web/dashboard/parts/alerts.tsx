import { useState } from "preact/hooks";
import type { Alert } from "../../../domain/alert.ts";
import { grouped } from "../../../domain/text.ts";
import { ALERT_LOOKS } from "../looks.ts";
import { useScene } from "../state/scene.ts";
import { durationText } from "../times.ts";
import { ALERT_NAMES, nameOf } from "../words.ts";
import { StationButton } from "./station-button.tsx";

/** A big city has hundreds open, and a fast replay redraws them several times a second. */
const FIRST_SHOWN = 40;

export const alertKey = ({ kind, startMs, station }: Alert): string => `${kind}/${startMs}/${station}`;
const isFromTrips = ({ kind }: Alert) => kind === "deficit" || kind === "surplus";

export function Alerts() {
  const { openAlerts, recentAlerts } = useScene().view;
  return (
    <>
      <AlertList title="Open alerts" note={grouped(openAlerts.length)} alerts={openAlerts} class="open" />
      <AlertList title="Recently ended" note="last 6 h" alerts={recentAlerts} class="recent" />
    </>
  );
}

function AlertList(props: { title: string; note: string; alerts: readonly Alert[]; class: string }) {
  const { title, note, alerts } = props;
  const { stations } = useScene();
  const [most, setMost] = useState(FIRST_SHOWN);
  return (
    <section class={`card alerts ${props.class}`} aria-label={title}>
      <h2>
        {title}
        <small>{note}</small>
      </h2>
      {alerts.length === 0 && <p class="nothing">None.</p>}
      <ul>
        {alerts.slice(0, most).map((alert) => (
          <li key={alertKey(alert)}>
            <StationButton id={alert.station} class="row">
              <AlertLine alert={alert} name={nameOf(stations, alert.station)} />
            </StationButton>
          </li>
        ))}
        {alerts.length > most && (
          <li>
            <button type="button" class="row more" onClick={() => setMost(Infinity)}>
              Show {grouped(alerts.length - most)} more
            </button>
          </li>
        )}
      </ul>
    </section>
  );
}

export function AlertLine({ alert, name }: { alert: Alert; name?: string }) {
  const { atMs, times, statuses } = useScene();
  const { kind, station, startMs, endMs, state, peak } = alert;
  const stale = endMs === null && !isFromTrips(alert) && statuses.get(station)?.stock?.stale;
  const notes = [
    endMs === null ? `since ${times.near(startMs, atMs)}` : `${state} ${times.near(endMs, atMs)}`,
    isFromTrips(alert) && `peak ${peak}`,
    stale && "stale",
  ];
  return (
    <>
      <i class={`dot ${stale ? "stale" : ALERT_LOOKS[kind]}`} />
      <span class="about">
        {name && <bdi class="name">{name}</bdi>}
        <small>
          <b>{ALERT_NAMES[kind]}</b> {notes.filter(Boolean).join(" · ")}
        </small>
      </span>
      <span class="lasted">{durationText((endMs ?? atMs) - startMs)}</span>
    </>
  );
}
