import { useState } from "preact/hooks";
import { type Alert, type AlertKind, isFromTrips } from "../../../domain/alert.ts";
import { format } from "../../language.ts";
import { type AlertRow, inOrderOfNeed, isStale, rowsOf, URGENCIES, type Urgency, urgencyOf } from "../alert-rows.ts";
import { ALERT_LOOKS } from "../looks.ts";
import { useScene } from "../state/scene.ts";
import { nameOf, t, whenText } from "../words.ts";
import { Card, FoldedCard, StationButton, WholeRows } from "./lists.tsx";

export function Alerts() {
  const { recentAlerts } = useScene().view;
  return (
    <>
      <OpenAlerts />
      <FoldedCard title={t("alerts.ended")} note={t("alerts.lastHours")}>
        <AlertList rows={rowsOf(recentAlerts)} />
      </FoldedCard>
    </>
  );
}

/** Shows one urgency at a time, so that the many stations that are low do not hide the few that are empty. */
function OpenAlerts() {
  const { view, stations, statuses } = useScene();
  const [chosen, choose] = useState<Urgency | null>(null);
  const rows = inOrderOfNeed(rowsOf(view.openAlerts), stations);
  const groups = URGENCIES.map((urgency) => ({
    urgency,
    own: rows.filter(({ alert }) => urgencyOf(alert, statuses.get(alert.station)) === urgency),
  }));
  const shown = groups.find(({ urgency, own }) => (chosen ? urgency === chosen : own.length > 0));
  return (
    <Card class="alerts" title={t("alerts.open")} note={t("alerts.stations", { count: rows.length })}>
      {shown && (
        <div class="tabs">
          {groups.map(({ urgency, own }) => (
            <button
              key={urgency}
              type="button"
              title={t(`alerts.${urgency}.meaning`)}
              aria-pressed={urgency === shown.urgency}
              onClick={() => choose(urgency)}
            >
              {t(`alerts.${urgency}`)} {format.decimal(own.length)}
            </button>
          ))}
        </div>
      )}
      <AlertList key={shown?.urgency} rows={shown?.own ?? []} />
    </Card>
  );
}

function AlertList({ rows }: { rows: readonly AlertRow[] }) {
  const { stations } = useScene();
  if (rows.length === 0) return <p class="nothing">{t("alerts.none")}</p>;
  return (
    <WholeRows
      items={rows}
      row={({ alert, alsoKinds }) => (
        <StationButton id={alert.station} class="row">
          <AlertLine alert={alert} alsoKinds={alsoKinds} name={nameOf(stations, alert.station)} />
        </StationButton>
      )}
    />
  );
}

export function AlertLine(props: { alert: Alert; alsoKinds?: readonly AlertKind[]; name?: string }) {
  const { alert, alsoKinds = [], name } = props;
  const scene = useScene();
  const { kind, station, startMs, endMs, state, peak, isEarly } = alert;
  const stale = isStale(alert, scene.statuses.get(station));
  const notes = [
    t(isEarly ? `alert.early.${endMs === null ? "open" : "recovered"}` : `alert.${state}`, {
      when: whenText(endMs ?? startMs, scene),
    }),
    isFromTrips(alert) && peak !== null && t("alert.peak", { count: peak }),
    stale && t("alert.stale"),
    ...alsoKinds.map((other) => t(`state.${other}`)),
  ];
  return (
    <>
      <i class={`dot ${stale ? "stale" : ALERT_LOOKS[kind]}`} />
      <span class="about">
        {name && <bdi class="name">{name}</bdi>}
        <small>
          <b>{t(`state.${kind}`)}</b> {notes.filter(Boolean).join(" · ")}
        </small>
      </span>
      {/* An early alert starts with its hour, and the moment at which it opened is not kept. */}
      {!isEarly && <span class="lasted">{format.elapsed((endMs ?? scene.atMs) - startMs)}</span>}
    </>
  );
}

/** The stations that have not reported for a day. They need a technician and not a van, so they have their own list. */
export function Silent() {
  const { present, stations } = useScene();
  const silent = present.filter(({ absent }) => absent === "silent");
  if (silent.length === 0) return null;
  return (
    <FoldedCard title={t("silent.title")} note={t("silent.count", { count: silent.length })}>
      <WholeRows
        items={silent}
        row={({ id }) => (
          <StationButton id={id} class="row">
            <bdi class="name">{nameOf(stations, id)}</bdi>
          </StationButton>
        )}
      />
    </FoldedCard>
  );
}
