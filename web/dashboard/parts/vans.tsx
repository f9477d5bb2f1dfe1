import { printable } from "../../../common/safe-text.ts";
import type { FleetView, VanView } from "../../../vans/live/protocol.ts";
import { useScene } from "../state/scene.ts";
import { driverAddress, pauseText, stopName, t, taskText } from "../van-words.ts";
import { Card, StationButton, WholeRows } from "./lists.tsx";

export function Vans({ fleet }: { fleet: FleetView }) {
  const note = pauseText(fleet) ?? (fleet.trouble && t("someLeftOut", { cause: printable(fleet.trouble) }));
  return (
    <Card class="vans" title={t("list.title")} note={t(fleet.guessing ? "list.guessing" : "list.nextStops")}>
      {note && <p class="nothing">{note}</p>}
      <WholeRows items={fleet.vans} row={(van) => <Van van={van} fleet={fleet} />} />
    </Card>
  );
}

function Van({ van: { number, load, heading, planned }, fleet }: { van: VanView; fleet: FleetView }) {
  const { times } = useScene();
  const stops = heading ? [heading, ...planned] : planned;
  const facts = [
    t("load", { load, capacity: fleet.capacity }),
    heading && t("list.onItsWay"),
    stops.length === 0 && fleet.state === "working" && t("list.idle"),
  ];
  return (
    <>
      <div class="row">
        <b class="van-badge">{number}</b>
        <span class="about">
          <small>{facts.filter(Boolean).join(" · ")}</small>
        </span>
        <a href={driverAddress(number)} aria-label={t("list.linkLabel", { number })}>
          {t("list.link")}
        </a>
      </div>
      {stops.map((stop, index) => (
        <StationButton key={`${stop.station} ${stop.timeMs}`} id={stop.station} class="row stop">
          <small>
            {"abcd"[index]} · {times.time(stop.timeMs)}
          </small>
          <span class="about">
            <bdi>{stopName(stop)}</bdi>
          </span>
          <span class={stop.bikes > 0 ? "over" : "short"}>{taskText(stop.bikes)}</span>
        </StationButton>
      ))}
    </>
  );
}
